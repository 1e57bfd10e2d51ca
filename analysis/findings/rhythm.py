"""Findings on rate and rhythm, over the whole recording."""

from collections.abc import Iterator

import numpy as np

from analysis.cycles.atypical import Labels
from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.result import Finding, Stretch
from analysis.signals.beat_series import Beats
from analysis.signals.runs import longest_run, runs

# An irregular stretch counts from this many beats, or from half of a short recording's.
IRREGULAR_BEATS = 30
# From this share of the beats, the irregularity is said of the whole recording.
NEARLY_ALL_SHARE = 0.8
# With this share of other shapes, the averaged cycle no longer speaks for the recording.
MIXED_SHAPES_SHARE, MIXED_SHAPES_BEATS = 0.2, 3
# After a load a fast rate is expected, up to half as much again.
AFTER_LOAD_FACTOR = 1.5


def rate_findings(heart_rate_bpm: float | None, context: Context) -> Iterator[Finding]:
    if heart_rate_bpm is None:
        return
    bpm, is_resting = round(heart_rate_bpm), context.at_rest and not context.is_long
    if bpm < context.limits.slow_rate_bpm:
        # Exertion makes a slow rate no better.
        yield finding("slow_rate", bpm=bpm, is_resting=not context.is_long)
    elif bpm > context.limits.fast_rate_bpm * (1 if context.at_rest else AFTER_LOAD_FACTOR):
        yield finding("fast_rate", bpm=bpm, is_resting=is_resting)


def rhythm_findings(
    beats: Beats, labels: Labels, rejected: tuple[Stretch, ...], context: Context
) -> Iterator[Finding]:
    readable = int(beats.usable.sum())
    irregular = int(labels.irregular.sum())
    if irregular >= min(IRREGULAR_BEATS, readable / 2):
        share = irregular / readable
        first, stop = longest_run(runs(labels.irregular))
        yield finding(
            "irregular_rhythm",
            start_s=beats.time_s[first],
            end_s=beats.time_s[stop - 1],
            part_percent=max(round(100 * share), 1) if share <= NEARLY_ALL_SHARE else None,
        )
    other_s = beats.time_s[labels.shape & ~labels.extrasystole]
    if len(other_s) >= max(MIXED_SHAPES_BEATS, MIXED_SHAPES_SHARE * readable):
        at = other_s[0]
        yield finding("mixed_shapes", start_s=at, end_s=at, count=len(other_s), readable=readable)
    yield from _pauses(beats, labels, rejected, context)


def _pauses(
    beats: Beats, labels: Labels, rejected: tuple[Stretch, ...], context: Context
) -> Iterator[Finding]:
    limit_s = context.limits.pause_s
    # The quiet time before the first beat counts too, unless that stretch was left out.
    start_s = max((s.end_s for s in rejected if s.end_s <= beats.time_s[0]), default=0.0)
    starts_s = np.append(start_s, beats.time_s)
    lengths_s = np.append(beats.time_s[0] - start_s, beats.room_s) * np.append(
        beats.usable[0], beats.usable
    )
    if (seconds := round(float(lengths_s.max()), 3)) >= limit_s:
        at = starts_s[lengths_s.argmax()]
        yield finding("pause", start_s=at, end_s=at + seconds, seconds=seconds)
    elif labels.late.any():
        late = labels.late.argmax()
        yield finding("dropped_beat", start_s=beats.time_s[late - 1], end_s=beats.time_s[late])
    flat = [s for s in rejected if s.cause == "flat" and s.end_s - s.start_s >= limit_s]
    if flat:
        longest = max(flat, key=lambda stretch: stretch.end_s - stretch.start_s)
        seconds = round(longest.end_s - longest.start_s, 3)
        yield finding("flat_stretch", start_s=longest.start_s, end_s=longest.end_s, seconds=seconds)
