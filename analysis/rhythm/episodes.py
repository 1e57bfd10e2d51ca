"""Every stretch of one rhythm, with its start, end and rate."""

from collections.abc import Iterable, Iterator
from typing import get_args

import numpy as np
from scipy import ndimage

from analysis.options import Thresholds
from analysis.result import Episode, EpisodeKind, Stretch
from analysis.rhythm.account import Rhythm
from analysis.rhythm.atria.smoothing import lasting
from analysis.rhythm.ventricles import HALF_FRAME_S
from analysis.signals.arrays import Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.runs import bridged, runs

# So many ectopic beats in a row are a run, and a tachycardia from this rate.
RUN_BEATS, TACHYCARDIA_BPM = 3, 100.0
# Movement mimics a ventricular run, so its beats must have this vote on the whole.
BELIEVED_VOTE = 0.5
# Bigeminy and trigeminy count from the third ventricular beat.
PATTERN_BEATS = 3
# A slow or fast stretch goes by the mean of so many intervals, lasts so long, and outlasts a
# return of so many beats.
RATE_BEATS, RATE_S, RETURN_BEATS = 9, 15.0, 10


def find_episodes(
    beats: Beats,
    rhythm: Rhythm,
    rejected: tuple[Stretch, ...],
    limits: Thresholds,
    duration_s: float,
) -> tuple[Episode, ...]:
    def lasting_ones(kind: EpisodeKind, mask: Mask) -> Iterator[Episode]:
        # They were there before the first beat and after the last.
        for first, stop in runs(mask):
            start_s = beats.time_s[first] if first else 0.0
            end_s = beats.time_s[stop - 1] if stop < len(mask) else duration_s
            yield _between(kind, beats, start_s, end_s)

    fast = [*_ventricular(beats, rhythm), *_runs("supraventricular_run", beats, rhythm)]
    slow_beats, fast_beats = _slow_and_fast(beats, fast, limits)
    return in_order(
        [
            *fast,
            *_pauses(beats, rhythm, rejected, limits.pause_s),
            *(_between("av_block", beats, each.start_s, each.end_s) for each in rhythm.blocks),
            *lasting_ones("atrial_fibrillation", rhythm.atria.fibrillation),
            *lasting_ones("atrial_flutter", rhythm.atria.flutter),
            *_pattern("bigeminy", 2, beats, rhythm),
            *_pattern("trigeminy", 3, beats, rhythm),
            *lasting_ones("bradycardia", slow_beats),
            *lasting_ones("tachycardia", fast_beats),
            *unreadable_episodes(rejected),
        ]
    )


def unreadable_episodes(rejected: tuple[Stretch, ...]) -> list[Episode]:
    return _joined(Episode("unreadable", each.start_s, each.end_s, None) for each in rejected)


def in_order(episodes: Iterable[Episode]) -> tuple[Episode, ...]:
    """Return them by time, as plain rounded numbers."""
    kinds = get_args(EpisodeKind)
    rounded = (
        Episode(
            each.kind,
            round(float(each.start_s), 3),
            round(float(each.end_s), 3),
            each.heart_rate_bpm and round(float(each.heart_rate_bpm), 1),
        )
        for each in episodes
    )
    return tuple(sorted(rounded, key=lambda each: (each.start_s, kinds.index(each.kind))))


def in_a_row(mask: Mask, beats: Beats, fewest: int) -> Indices:
    """Return the first and stop of each run of such beats that no unreadable stretch parts."""
    linked = mask[1:] & mask[:-1] & np.isfinite(beats.interval_s[1:])
    return runs(linked, fewest - 1) + np.array([0, 1])


def beats_of(episode: Episode, beats: Beats) -> slice:
    # An episode's times are rounded.
    return slice(*beats.time_s.searchsorted((episode.start_s - 1e-3, episode.end_s + 1e-3)))


def _between(kind: EpisodeKind, beats: Beats, start_s: float, end_s: float) -> Episode:
    interval_s = beats.interval_s[beats_of(Episode(kind, start_s, end_s, None), beats)][1:]
    known_s = interval_s[np.isfinite(interval_s)]
    return Episode(kind, start_s, end_s, 60 / known_s.mean() if len(known_s) else None)


def _runs(kind: EpisodeKind, beats: Beats, rhythm: Rhythm) -> Iterator[Episode]:
    is_ventricular = kind == "ventricular_tachycardia"
    mask = rhythm.ventricular if is_ventricular else rhythm.supraventricular
    for first, stop in in_a_row(mask, beats, RUN_BEATS):
        run = _between(kind, beats, beats.time_s[first], beats.time_s[stop - 1])
        is_believed = rhythm.votes.ventricular[first:stop].mean() >= BELIEVED_VOTE
        if (run.heart_rate_bpm or 0) >= TACHYCARDIA_BPM and (is_believed or not is_ventricular):
            yield run


def _ventricular(beats: Beats, rhythm: Rhythm) -> list[Episode]:
    """Join what the trace shows with the runs of beats, which give a tachycardia sharper ends."""
    kind: EpisodeKind = "ventricular_tachycardia"
    chaos = [each for each in rhythm.oscillations.episodes if each.kind != kind]
    found = list(_runs(kind, beats, rhythm))
    for each in rhythm.oscillations.episodes:
        if each.kind == kind:
            own = beats_of(each, beats)
            start_s, end_s = each.start_s, each.end_s
            for time_s in beats.time_s[own][rhythm.normal[own]]:
                if time_s < each.start_s + HALF_FRAME_S:
                    start_s = time_s + 60 / (each.heart_rate_bpm or TACHYCARDIA_BPM)
                else:
                    end_s = min(end_s, time_s - 60 / (each.heart_rate_bpm or TACHYCARDIA_BPM))
            found.append(Episode(kind, start_s, max(start_s, end_s), each.heart_rate_bpm))
    return [*chaos, *_joined(found)]


def _joined(episodes: Iterable[Episode]) -> list[Episode]:
    """Make one of those that touch, at the rate of the longer."""
    whole: list[Episode] = []
    for each in sorted(episodes, key=lambda each: each.start_s):
        if whole and each.start_s <= whole[-1].end_s:
            last = whole.pop()
            longer = max(last, each, key=lambda one: one.end_s - one.start_s)
            bpm = longer.heart_rate_bpm or last.heart_rate_bpm or each.heart_rate_bpm
            each = Episode(each.kind, last.start_s, max(last.end_s, each.end_s), bpm)
        whole.append(each)
    return whole


def _pauses(
    beats: Beats, rhythm: Rhythm, rejected: tuple[Stretch, ...], least_s: float
) -> Iterator[Episode]:
    # The quiet time before the first beat counts too, unless that stretch is accounted for.
    known: tuple[Stretch | Episode, ...] = (*rejected, *rhythm.oscillations.episodes)
    start_s = max((each.end_s for each in known if each.start_s < beats.time_s[0]), default=0.0)
    starts_s = np.append(start_s, beats.time_s)
    lengths_s = np.append(beats.time_s[0] - start_s, beats.room_s).round(3)
    is_pause = (lengths_s >= least_s) & np.append(beats.usable[0], beats.usable)
    for at_s, length_s in zip(starts_s[is_pause], lengths_s[is_pause], strict=True):
        yield Episode("pause", at_s, at_s + length_s, None)


def _pattern(kind: EpisodeKind, every: int, beats: Beats, rhythm: Rhythm) -> Iterator[Episode]:
    at = np.flatnonzero(rhythm.ventricular)
    breaks = np.cumsum(np.isnan(beats.interval_s) | rhythm.unknown)
    for first, stop in runs((np.diff(at) == every) & (np.diff(breaks[at]) == 0), PATTERN_BEATS - 1):
        yield _between(kind, beats, beats.time_s[at[first]], beats.time_s[at[stop]])


def _slow_and_fast(beats: Beats, named: list[Episode], limits: Thresholds) -> tuple[Mask, Mask]:
    """A run that has a name of its own is no fast stretch, and one pause is no slow one."""
    known = np.isfinite(beats.interval_s) & (beats.interval_s < limits.pause_s)
    for each in named:
        known[beats_of(each, beats)] = False
    total_s, count = (
        ndimage.convolve1d(each, np.ones(RATE_BEATS), mode="constant")
        for each in (np.where(known, beats.interval_s, 0), known * 1.0)
    )
    is_known = count >= min(RATE_BEATS // 2, max(known.sum(), 1))
    bpm = np.where(is_known, 60 * count / (total_s + 1e-9), np.nan).round()
    slow, fast = (
        lasting(bridged(mask, RETURN_BEATS), beats.time_s, RATE_S)
        for mask in (bpm < limits.slow_rate_bpm, bpm > limits.fast_rate_bpm)
    )
    return slow, fast
