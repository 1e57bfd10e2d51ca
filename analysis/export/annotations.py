"""Beats by kind and changes of rhythm, as PhysioNet's databases annotate them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import get_args

from analysis.export.mit_format import Annotation, pack
from analysis.result import BeatKind, Episode, EpisodeKind, MainRhythm

EXTENSION = "ann"
SYMBOLS: dict[BeatKind, str] = {
    "normal": "N",
    "supraventricular": "S",
    "ventricular": "V",
    "paced": "/",
    "unknown": "Q",
}
# PhysioNet has no label for a fast stretch: its rate is in the beats.
LABELS: dict[str | None, str] = {
    "ventricular_fibrillation": "(VF",
    "ventricular_tachycardia": "(VT",
    "av_block": "(BII",
    "atrial_fibrillation": "(AFIB",
    "atrial_flutter": "(AFL",
    "supraventricular_run": "(SVTA",
    "bigeminy": "(B",
    "trigeminy": "(T",
    "bradycardia": "(SBR",
    "sinus": "(N",
    "paced": "(P",
    # Only a label can end the one before it, and "(N" would be a claim.
    "other": "(OTHER",
    None: "(UNKNOWN",
}
# An episode this near to an end of the recording leaves no room for another rhythm.
EDGE_S = 2.0
# The subtypes of "~".
UNREADABLE, CLEAN = -1, 0


def encode(
    beats: Iterable[tuple[float, BeatKind]],
    rhythm: MainRhythm | None,
    episodes: Sequence[Episode],
    duration_s: float,
    rate_hz: float,
) -> bytes:
    """`beats` are times in seconds, with their kinds."""
    last_s = duration_s - 1 / rate_hz
    marks = [
        *_rhythm_changes(rhythm, episodes, duration_s),
        *(mark for episode in episodes for mark in _bounds(episode, rate_hz)),
        *(Annotation(time_s, SYMBOLS[kind]) for time_s, kind in beats),
    ]
    return pack((m if m.time_s <= last_s else m._replace(time_s=last_s) for m in marks), rate_hz)


def _bounds(episode: Episode, rate_hz: float) -> tuple[Annotation, ...]:
    start_s, end_s = episode.start_s, episode.end_s
    if episode.kind == "ventricular_fibrillation":
        return Annotation(start_s, "["), Annotation(end_s, "]")
    if episode.kind == "unreadable":
        return Annotation(start_s, "~", "", UNREADABLE), Annotation(end_s, "~", "", CLEAN)
    if episode.kind == "pause":
        # A comment at sample 0 would be taken for a definition.
        return (Annotation(max(start_s, 1 / rate_hz), '"', "PSE"),)
    return ()


def _rhythm_changes(
    rhythm: MainRhythm | None, episodes: Sequence[Episode], duration_s: float
) -> Iterator[Annotation]:
    """A file has one rhythm at a time, so of episodes that overlap the gravest has it."""
    # A rhythm that has episodes of its own does not hold between them.
    between = None if any(episode.kind == rhythm for episode in episodes) else rhythm
    steps = [(0.0, "", 0)]
    for episode in episodes:
        if episode.kind in LABELS and (episode.kind != "bradycardia" or between == "sinus"):
            steps.append((episode.start_s, episode.kind, 1))
            if episode.end_s < duration_s - EDGE_S:
                steps.append((episode.end_s, episode.kind, -1))
    if any(0 < time_s < EDGE_S for time_s, _, _ in steps):
        del steps[0]
    running: Counter[str] = Counter()
    last = None
    for time_s, together in groupby(sorted(steps), key=lambda step: step[0]):
        for _, kind, change in together:
            running[kind] += change
        now = next((kind for kind in get_args(EpisodeKind) if running[kind]), between)
        if now != last:
            yield Annotation(time_s, "+", LABELS[now])
        last = now
