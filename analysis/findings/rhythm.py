"""Findings on rate and rhythm, over the whole recording."""

from collections.abc import Iterator

import numpy as np

from analysis.cycles.atypical import LATE_SHARE
from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.findings.episodes import at_longest, of_kind
from analysis.findings.stages import Stages
from analysis.result import Finding
from analysis.signals.arrays import Mask
from analysis.signals.runs import longest_run, runs

# An irregular stretch counts from this many beats, or from half of a short recording's.
IRREGULAR_BEATS = 30
# From this share of the beats, a rhythm is said of the whole recording.
NEARLY_ALL_SHARE = 0.8
# With this share of other shapes, the averaged cycle no longer speaks for the recording.
MIXED_SHAPES_SHARE, MIXED_SHAPES_BEATS = 0.2, 3
# A P wave that leads each beat is at least this like the others.
STEADY_P = 0.65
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


def rhythm_findings(stages: Stages, context: Context) -> Iterator[Finding]:
    beats, rhythm = stages.beats, stages.rhythm
    if rhythm.is_paced:
        yield finding("paced")
    yield from _atria(stages, context)
    if found := of_kind(stages.episodes, "av_block"):
        degrees = [block.degree for block in rhythm.blocks]
        degree = max(degrees)
        gravest = [each for each, own in zip(found, degrees, strict=True) if own == degree]
        yield at_longest(found, among=gravest, degree=degree, is_complete=degree == 3)
    elif _is_slow_without_p(stages, context):
        yield finding("escape_rhythm")
    yield from _pauses(stages, context)
    other_s, readable = beats.time_s[stages.labels.shape & rhythm.normal], int(beats.usable.sum())
    if len(other_s) >= max(MIXED_SHAPES_BEATS, MIXED_SHAPES_SHARE * readable):
        at = other_s[0]
        yield finding("mixed_shapes", start_s=at, end_s=at, count=len(other_s), readable=readable)


def _is_slow_without_p(stages: Stages, context: Context) -> bool:
    """Complete block, if its P waves are too small to be followed, shows as no more than this."""
    if context.is_long or stages.rhythm.is_paced or stages.rhythm.atria.without_p.any():
        return False
    is_slow = round(stages.heart_rate_bpm or np.inf, 0) <= context.limits.slow_rate_bpm
    return is_slow and all(each.p_consistency < STEADY_P for each in stages.comparisons.values())


def _atria(stages: Stages, context: Context) -> Iterator[Finding]:
    beats, atria = stages.beats, stages.rhythm.atria

    def part_percent(mask: Mask) -> int | None:
        share = float(mask[beats.usable].mean())
        return max(round(100 * share), 1) if share <= NEARLY_ALL_SHARE else None

    named = {"atrial_fibrillation": atria.fibrillation, "atrial_flutter": atria.flutter}
    for kind, mask in named.items():
        if found := of_kind(stages.episodes, kind):
            yield at_longest(found, part_percent=part_percent(mask))
    doubtful = atria.doubtful
    # At rest, beats that follow no pattern want a second look even with P waves before them.
    irregular = stages.labels.irregular & ~stages.rhythm.in_block.any()
    if not context.is_long and irregular.sum() >= min(IRREGULAR_BEATS, beats.usable.sum() / 2):
        doubtful = doubtful | irregular
    if doubtful.any() and not atria.without_p.any():
        first, stop = longest_run(runs(doubtful))
        yield finding(
            "irregular_rhythm",
            start_s=beats.time_s[first],
            end_s=beats.time_s[stop - 1],
            part_percent=part_percent(doubtful),
        )


def _pauses(stages: Stages, context: Context) -> Iterator[Finding]:
    beats, rhythm = stages.beats, stages.rhythm
    beside_s = np.maximum(np.roll(beats.interval_s, 1), beats.next_interval_s)
    late = stages.labels.late | (beats.interval_s > LATE_SHARE * beside_s)
    late &= rhythm.normal & np.roll(rhythm.normal, 1)
    late &= ~(rhythm.in_block | rhythm.atria.without_p)
    if found := of_kind(stages.episodes, "pause"):
        yield at_longest(found)
    elif late.any():
        start_s, end_s = beats.time_s[late.argmax() - 1], beats.time_s[late.argmax()]
        yield finding("dropped_beat", start_s=start_s, end_s=end_s, is_ambulatory=context.is_long)
    limit_s = context.limits.pause_s
    flat = [s for s in stages.rejected if s.cause == "flat" and s.end_s - s.start_s >= limit_s]
    if flat:
        longest = max(flat, key=lambda stretch: stretch.end_s - stretch.start_s)
        seconds = round(longest.end_s - longest.start_s, 3)
        yield finding("flat_stretch", start_s=longest.start_s, end_s=longest.end_s, seconds=seconds)
