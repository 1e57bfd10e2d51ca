"""Findings on rate and rhythm, over the whole recording."""

from collections.abc import Iterator

import numpy as np

from analysis.cycles.atypical import Labels
from analysis.findings.context import Context, clock
from analysis.result import Finding, Stretch
from analysis.signals.beat_series import Beats
from analysis.signals.runs import runs

# This many early or misshapen beats in a row are a run.
RUN = 3
# This many within a minute are frequent, however long the recording.
CLUSTER = 6
# An irregular stretch counts from this many beats, or from half of a short recording's.
IRREGULAR_BEATS = 30
# With this share of other shapes, the averaged cycle no longer speaks for the recording.
MIXED_SHAPES = 0.2


def rate_findings(heart_rate_bpm: float | None, context: Context) -> Iterator[Finding]:
    if heart_rate_bpm is None:
        return
    rate = round(heart_rate_bpm)
    if rate < context.limits.slow_rate_bpm:
        yield Finding("slow_rate", f"The heart rate is slow: {rate} beats a minute.")
    # After a load a fast rate is expected, up to half as much again.
    elif rate > context.limits.fast_rate_bpm * (1 if context.at_rest else 1.5):
        yield Finding("fast_rate", f"The heart rate is fast: {rate} beats a minute.")


def rhythm_findings(
    beats: Beats, labels: Labels, rejected: tuple[Stretch, ...], context: Context
) -> Iterator[Finding]:
    readable = int(beats.usable.sum())
    irregular = int(labels.irregular.sum())
    if irregular >= min(IRREGULAR_BEATS, readable / 2):
        extent = (
            "" if irregular > 0.8 * readable else f" for {irregular / readable:.0%} of the beats"
        )
        yield Finding(
            "irregular_rhythm",
            f"The rhythm is irregular{extent}, with no pattern. Atrial fibrillation is one cause.",
        )
    yield from _extrasystoles(beats, labels, readable, context)
    other_shapes = int((labels.shape & ~labels.extrasystole).sum())
    if other_shapes >= max(3, MIXED_SHAPES * readable):
        yield Finding(
            "mixed_shapes", f"{other_shapes} of {readable} readable beats have another shape."
        )
    yield from _pauses(beats, labels, rejected, context)


def _extrasystoles(
    beats: Beats, labels: Labels, readable: int, context: Context
) -> Iterator[Finding]:
    time_s = beats.time_s[labels.extrasystole]
    percent = 100 * len(time_s) / readable
    clustered = (time_s[CLUSTER - 1 :] - time_s[: 1 - CLUSTER] < 60).any()
    if clustered or (len(time_s) >= 2 and percent >= context.limits.extrasystole_percent):
        yield Finding(
            "frequent_extrasystoles",
            f"Extrasystoles are frequent: {len(time_s)} of {readable} readable beats"
            + (f", with {CLUSTER} or more within one minute." if percent < 5 else "."),
        )
    if len(found := runs(labels.extrasystole | labels.shape, RUN)):
        first, stop = found[np.diff(found).argmax()]
        yield Finding(
            "run_of_extrasystoles",
            f"At {clock(beats.time_s[first])}, {stop - first} beats in a row are early or "
            "misshapen.",
        )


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
    if lengths_s.max() >= limit_s:
        yield Finding(
            "pause",
            f"No beat comes for {lengths_s.max():.1f} s at {clock(starts_s[lengths_s.argmax()])}.",
        )
    elif labels.late.any():
        yield Finding(
            "dropped_beat",
            f"A beat is missing before {clock(beats.time_s[labels.late.argmax()])}: "
            "the interval there is about twice the usual one.",
        )
    flat = [s for s in rejected if s.cause == "flat" and s.end_s - s.start_s >= limit_s]
    if flat:
        longest = max(flat, key=lambda stretch: stretch.end_s - stretch.start_s)
        yield Finding(
            "flat_stretch",
            f"The trace is flat for {longest.end_s - longest.start_s:.0f} s at "
            f"{clock(longest.start_s)}: an electrode came off, or the heart paused.",
        )
