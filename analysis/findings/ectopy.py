"""Findings on extrasystoles and their runs. Movement mimics both, so each must prove itself."""

from collections.abc import Iterator

import numpy as np

from analysis.cycles.atypical import Labels
from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.result import Finding
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.kernels import sample_at
from analysis.signals.runs import longest_run, runs

# This many extrasystoles within a minute are frequent, however long the recording.
CLUSTER_BEATS = 6
# Their place is the strip of this length that holds the most.
SHOWN_S = 8.0
# An extrasystole comes before this share of the sinus interval, and resets or blocks the next
# beat: its two intervals together make at least the second. A peak of noise makes just one.
EARLY_SHARE, DISPLACING_SHARE = 0.85, 1.4
# This share of the beats is worth following even if none of them does so.
MANY_SHARE = 0.2
# This many early or misshapen beats in a row are a run.
RUN_BEATS = 3
# Misshapen beats above this rate are ventricular tachycardia until someone has looked: from the
# first count if they are alike, as noise is not, and from the second in any case.
TACHYCARDIA_BPM = 120.0
ALIKE_RUN_BEATS, ANY_RUN_BEATS = 4, 8
ALIKE_CORRELATION = 0.85
# From the beat: the part of each complex that is compared with the next.
COMPLEX_S = np.arange(-0.1, 0.2, 0.008)
# A long recording of a healthy heart holds short runs of early beats, but none of this length.
MARKED_RUN_BEATS = 20


def extrasystole_findings(beats: Beats, labels: Labels, context: Context) -> Iterator[Finding]:
    time_s, readable = beats.time_s[labels.extrasystole], int(beats.usable.sum())
    if not len(time_s):
        return

    def are_frequent(count: int) -> bool:
        return count >= 2 and 100 * count >= context.limits.extrasystole_percent * readable

    is_clustered = (time_s[CLUSTER_BEATS - 1 :] - time_s[: 1 - CLUSTER_BEATS] < 60).any()
    sure = int(_displacing(beats, labels).sum())
    is_believed = sure > 0 or len(time_s) >= MANY_SHARE * readable
    if not (is_believed and (is_clustered or are_frequent(len(time_s)))):
        yield finding("extrasystoles", start_s=time_s[0], end_s=time_s[0], count=len(time_s))
        return
    densest = (np.searchsorted(time_s, time_s + SHOWN_S) - np.arange(len(time_s))).argmax()
    shown_s = time_s[(time_s >= time_s[densest]) & (time_s < time_s[densest] + SHOWN_S)]
    yield finding(
        "frequent_extrasystoles",
        start_s=shown_s[0],
        end_s=shown_s[-1],
        count=len(time_s),
        readable=readable,
        is_marked=are_frequent(sure),
        is_clustered=not are_frequent(len(time_s)),
    )


def run_findings(
    samples: Floats, beats: Beats, labels: Labels, context: Context
) -> Iterator[Finding]:
    def bpm(run: Indices) -> float:
        return float(60 / np.diff(beats.time_s[run[0] : run[1]]).mean())

    def are_alike(run: Indices) -> bool:
        positions = beats.position[run[0] : run[1], None] + COMPLEX_S * beats.rate_hz
        successive = np.diagonal(np.corrcoef(sample_at(samples, positions)), 1)
        return bool(np.median(successive) >= ALIKE_CORRELATION)

    cuts_in = _cuts_in(beats)

    def is_marked(run: Indices) -> bool:
        count = run[1] - run[0]
        if not labels.shape[run[0] : run[1]].all():
            if not cuts_in[run[0]]:
                return False
            if context.is_long:
                return bool(count >= MARKED_RUN_BEATS)
        return bool(count >= ANY_RUN_BEATS) or are_alike(run)

    ventricular = [
        run
        for run in runs(labels.shape, ALIKE_RUN_BEATS)
        if bpm(run) > TACHYCARDIA_BPM and (run[1] - run[0] >= ANY_RUN_BEATS or are_alike(run))
    ]
    every = list(runs(labels.extrasystole | labels.shape, RUN_BEATS))
    marked = [run for run in every if is_marked(run)]
    if gravest := ventricular or marked or every:
        first, stop = longest_run(np.array(gravest))
        yield finding(
            "run_of_extrasystoles",
            start_s=beats.time_s[first],
            end_s=beats.time_s[stop - 1],
            beats=stop - first,
            bpm=round(bpm(np.array([first, stop]))),
            is_ventricular=bool(ventricular),
            is_marked=bool(marked),
        )


def _displacing(beats: Beats, labels: Labels) -> Mask:
    """Return the extrasystoles that come early and upset the beat after them."""
    before_s, after_s = beats.interval_s, beats.next_interval_s
    sinus = labels.typical & np.roll(labels.typical, 1) & np.isfinite(before_s)
    # In bigeminy no two sinus beats follow each other, and the mean interval stands in.
    usual_s = np.median(before_s[sinus]) if sinus.sum() >= RUN_BEATS else np.nanmean(before_s)
    first = (
        labels.extrasystole & _cuts_in(beats) & (before_s < EARLY_SHARE * np.fmax(usual_s, after_s))
    )
    spans_two = np.roll(before_s, 1) + before_s + after_s > (1 + DISPLACING_SHARE) * usual_s
    second = labels.extrasystole & np.roll(first, 1) & spans_two
    is_displacing = (before_s + after_s > DISPLACING_SHARE * usual_s) | np.roll(second, -1)
    return (first & is_displacing) | second


def _cuts_in(beats: Beats) -> Mask:
    """The sinus node speeds up by degrees, as in the breathing of the young. A focus does not."""
    return ~(beats.interval_s >= EARLY_SHARE * np.roll(beats.interval_s, 1))
