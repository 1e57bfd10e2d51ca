"""Ventricular tachycardia, flutter and fibrillation, from the trace: beats may not show in them.

Wherever the beats are not plainly slow and alike, two forests judge each lead, frame by frame:
is it a ventricular rhythm, and does it show ordinary beats? `benchmarks/fit_ventricles.py` fits
them. A lead that is neither is noise, and has little say.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from scipy import ndimage

from analysis.beats.quality import within
from analysis.cleaning.lead_set import LeadSet
from analysis.measurement.forest import Forest, load_forests
from analysis.result import Episode, Stretch
from analysis.rhythm.waveform import (
    FRAME_SAMPLES,
    HOP_SAMPLES,
    PERIOD_S,
    PURITY,
    REGULARITY,
    describe,
    frame_count,
)
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.runs import bridged, runs

MODEL_PATH = Path(__file__).with_name("ventricles.npz")

# A cycle is plain if it is this long and both its beats are this like the usual one. A frame is
# looked at unless this share of it is plain cycles.
PLAIN_CYCLE_S = (0.6, 2.0)
PLAIN_LIKENESS = 0.8
PLAIN_SHARE = 0.5
# Frames this near are described in one go, and no more than this many, to bound the memory.
BRIDGED_FRAMES, BATCH_FRAMES = 8, 2000
# A lead that is missing for this share of a frame has no say in it.
MISSING_SHARE = 0.25

# Ordinary beats in one lead make the others' waves an artefact, unless they keep the same time.
MARCHING_SHARE = 0.8
SAME_PERIOD_SHARE = 0.15

# The vote, averaged over so many frames, that makes an episode: the longer, the less is asked.
CERTAIN = ((3, 0.8), (13, 0.65))
DOUBTFUL = ((3, 0.65), (13, 0.5))
# It goes on while the vote stays above this, across dips and up to a reach from such a place.
LASTING = 0.35
DIP_FRAMES, REACH_FRAMES = 5, 40
JOINED_FRAMES = 12
# A frame is taken for ventricular when about this much of it to each side of its middle is.
HALF_FRAME_S = 1.0

# Tachycardia repeats itself and is slower than flutter, which from the second rate on is told by
# being all but a sine wave. The kind is that of most of the frames around.
TACHYCARDIA_REGULARITY = 0.7
FLUTTER_BPM, SINE_FLUTTER_BPM, SINE_PURITY = 250.0, 172.0, 0.78
KIND_FRAMES = 21
# Fibrillation that is regular for no longer than this has not turned into tachycardia.
REGULAR_SPELL_FRAMES = 60


@dataclass(frozen=True)
class Oscillations:
    # Of the kinds ventricular_fibrillation and ventricular_tachycardia, in order and apart.
    episodes: tuple[Episode, ...] = ()
    # Start and end of stretches that may be one, or movement.
    doubtful_s: tuple[tuple[float, float], ...] = ()


def find_oscillations(leads: LeadSet, beats: Beats, rejected: tuple[Stretch, ...]) -> Oscillations:
    """`leads` are without hum, but keep their drift. There may be no beats at all."""
    count = frame_count(leads.samples.shape[1])
    suspect = suspect_frames(beats, count)
    if not suspect.any():
        return Oscillations()
    vote, look = np.zeros(count), np.zeros((count, PURITY + 1))
    for first, stop in _batches(suspect):
        vote[first:stop], look[first:stop] = _judge(leads, first, stop)
    excluded = tuple(stretch for stretch in rejected if stretch.cause == "excluded")
    vote[within(_middle_s(np.arange(count), leads.rate_hz), excluded, *[HALF_FRAME_S] * 2)] = 0

    def span_s(first: int, stop: int) -> tuple[float, float]:
        start_s, end_s = _middle_s(np.array([first, stop - 1]), leads.rate_hz).tolist()
        duration_s = leads.samples.shape[1] / leads.rate_hz
        return (
            start_s - HALF_FRAME_S if first else 0.0,
            end_s + HALF_FRAME_S if stop < count else duration_s,
        )

    certain = _grown(vote, CERTAIN)
    # Unless slow beats come between them, two episodes this near are one.
    slow_s = beats.time_s[beats.interval_s > PLAIN_CYCLE_S[0]]
    for gap in runs(bridged(certain, JOINED_FRAMES) & ~certain):
        before, after = slow_s.searchsorted(_middle_s(gap, leads.rate_hz))
        certain[slice(*gap)] = before == after
    beside = ndimage.maximum_filter1d(certain, 2 * DIP_FRAMES + 1)
    doubtful = _grown(np.where(beside, 0, vote), DOUBTFUL)
    return Oscillations(
        tuple(
            episode
            for first, stop in runs(certain).tolist()
            for episode in _episodes(look[first:stop], *span_s(first, stop))
        ),
        tuple(span_s(first, stop) for first, stop in runs(doubtful).tolist()),
    )


def suspect_frames(beats: Beats, count: int) -> Mask:
    """Return the frames that plain beats do not account for."""
    like = beats.usable & (beats.likeness >= PLAIN_LIKENESS)
    cycle_s = beats.interval_s[1:]
    plain = like[1:] & like[:-1] & (cycle_s >= PLAIN_CYCLE_S[0]) & (cycle_s <= PLAIN_CYCLE_S[1])
    if not plain.any():
        return np.ones(count, bool)
    so_far = np.append(0, np.cumsum(np.diff(beats.position) * plain))
    starts = np.arange(count) * HOP_SAMPLES
    before, after = (np.interp(starts + at, beats.position, so_far) for at in (0, FRAME_SAMPLES))
    return np.asarray(after - before < PLAIN_SHARE * FRAME_SAMPLES)


@cache
def forests() -> dict[str, Forest]:
    return load_forests(MODEL_PATH)


def _middle_s(frames: Indices, rate_hz: float) -> Floats:
    return (frames * HOP_SAMPLES + FRAME_SAMPLES / 2) / rate_hz


def _batches(suspect: Mask) -> Iterator[tuple[int, int]]:
    for first, stop in runs(bridged(suspect, BRIDGED_FRAMES)).tolist():
        for start in range(first, stop, BATCH_FRAMES):
            yield start, min(start + BATCH_FRAMES, stop)


def _judge(leads: LeadSet, first: int, stop: int) -> tuple[Floats, Floats]:
    """Return the leads' vote on each frame, and how it looks in the lead that is surest."""
    recorded = range(leads.recorded_count)
    looks = np.array([describe(leads.samples[row], first, stop) for row in recorded])
    present = np.array([_present(leads, row, first, stop) for row in recorded])
    ventricular, ordinary = (
        forests()[name].shares(looks.reshape(-1, looks.shape[2])).reshape(present.shape) * present
        for name in ("ventricular", "ordinary")
    )
    surest = looks[ventricular.argmax(axis=0), np.arange(stop - first)]
    say = (ventricular + ordinary) ** 2
    vote = (ventricular * say).sum(axis=0) / (say.sum(axis=0) + 1e-9)
    in_step = np.abs(looks[..., PERIOD_S] / surest[:, PERIOD_S] - 1) < SAME_PERIOD_SHARE
    in_step &= looks[..., REGULARITY] > surest[:, REGULARITY] / 2
    marching = ((ordinary > MARCHING_SHARE) & ~in_step).any(axis=0)
    return np.where(marching, 0, vote), surest[:, : PURITY + 1]


def _present(leads: LeadSet, row: int, first: int, stop: int) -> Mask:
    if not leads.missing[row]:
        return np.ones(stop - first, bool)
    starts = np.arange(first, stop) * HOP_SAMPLES
    edges = np.array([(gap.start_s, gap.end_s) for gap in leads.missing[row]]) * leads.rate_hz
    so_far = np.cumsum(np.diff(edges, prepend=edges[:, :1]))
    before, after = (np.interp(starts + at, edges.ravel(), so_far) for at in (0, FRAME_SAMPLES))
    return np.asarray(after - before < MISSING_SHARE * FRAME_SAMPLES)


def _grown(vote: Floats, demands: tuple[tuple[int, float], ...]) -> Mask:
    """Return the frames that meet a demand, and those that carry on from them."""
    core = np.zeros(len(vote), bool)
    for frames, least in demands:
        core |= ndimage.uniform_filter1d(vote, frames, mode="constant") >= least
    if not core.any():
        return core
    near = ndimage.maximum_filter1d(core, 2 * REACH_FRAMES + 1)
    lasting = bridged((vote >= LASTING) & near, DIP_FRAMES)
    for first, stop in runs(lasting).tolist():
        lasting[first:stop] = core[first:stop].any()
    return lasting


def _episodes(look: Floats, start_s: float, end_s: float) -> Iterator[Episode]:
    """Name a stretch, in parts if tachycardia turns into fibrillation or back."""
    rate_bpm = 60 / look[:, PERIOD_S].clip(1e-3)
    regular = look[:, REGULARITY] >= TACHYCARDIA_REGULARITY
    limit_bpm = np.where(look[:, PURITY] >= SINE_PURITY, SINE_FLUTTER_BPM, FLUTTER_BPM)
    share = ndimage.uniform_filter1d((regular & (rate_bpm < limit_bpm)) * 1.0, KIND_FRAMES)
    chaotic = bridged(share < 0.5, REGULAR_SPELL_FRAMES)
    tachycardia = np.zeros(len(look), bool)
    for first, stop in runs(~chaotic, min(KIND_FRAMES, len(look))).tolist():
        tachycardia[first:stop] = True
    tachycardia = bridged(tachycardia, KIND_FRAMES // 2)
    edges_s = np.linspace(start_s, end_s, len(look) + 1).tolist()
    for first, stop in sorted([*runs(tachycardia).tolist(), *runs(~tachycardia).tolist()]):
        steady_bpm = rate_bpm[first:stop][regular[first:stop]]
        yield Episode(
            "ventricular_tachycardia" if tachycardia[first] else "ventricular_fibrillation",
            edges_s[first],
            edges_s[stop],
            float(np.median(steady_bpm)) if 2 * len(steady_bpm) >= stop - first else None,
        )
