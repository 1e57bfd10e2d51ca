"""Findings on ectopic beats: single, in patterns and in runs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.findings.episodes import at_longest, of_kind
from analysis.findings.stages import Stages
from analysis.result import Episode, Finding
from analysis.rhythm.episodes import RUN_BEATS, beats_of, in_a_row
from analysis.signals.arrays import Indices
from analysis.signals.kernels import sample_at
from analysis.signals.runs import longest_run

# This many extrasystoles within a minute are frequent, however long the recording.
CLUSTER_BEATS = 6
# Their place is the strip of this length that holds the most.
SHOWN_S = 8.0
# Movement mimics extrasystoles, so only those with this vote make a finding count fully.
SURE_VOTE = 0.5
# A ventricular run is urgent from the first count above this rate, and from the second at any,
# if its beats are alike, as noise is not.
URGENT_BPM, FAST_RUN_BEATS, ANY_RUN_BEATS = 120.0, 4, 8
ALIKE_CORRELATION = 0.85
# From the beat: the part of each complex that is compared with the next.
COMPLEX_S = np.arange(-0.1, 0.2, 0.008)
# A healthy heart has short supraventricular runs, but not of these lengths: at rest, and in a day.
RESTING_RUN_BEATS, AMBULATORY_RUN_BEATS = 4, 20


def ectopy_findings(stages: Stages, context: Context) -> Iterator[Finding]:
    yield from _ventricular_runs(stages)
    if found := of_kind(stages.episodes, "supraventricular_run"):
        most = max(_count(each, stages) for each in found)
        least = AMBULATORY_RUN_BEATS if context.is_long else RESTING_RUN_BEATS
        yield at_longest(found, is_marked=most >= least)
    for kind in ("bigeminy", "trigeminy"):
        if found := of_kind(stages.episodes, kind):
            yield at_longest(found)
    yield from _couplets(stages)
    yield from _extrasystoles(stages, context)


def _count(episode: Episode, stages: Stages) -> int:
    return len(stages.beats.time_s[beats_of(episode, stages.beats)])


def _are_alike(stages: Stages, run: slice) -> bool:
    positions = stages.beats.position[run, None] + COMPLEX_S * stages.beats.rate_hz
    cycles = np.nan_to_num(sample_at(stages.samples, positions[:ANY_RUN_BEATS]))
    with np.errstate(invalid="ignore", divide="ignore"):
        return bool(np.median(np.diagonal(np.corrcoef(cycles), 1)) >= ALIKE_CORRELATION)


def _ventricular_runs(stages: Stages) -> Iterator[Finding]:
    beats, found = stages.beats, of_kind(stages.episodes, "ventricular_tachycardia")

    def is_certain(run: Episode) -> bool:
        oscillations = stages.rhythm.oscillations.episodes
        if any(each.start_s < run.end_s and run.start_s < each.end_s for each in oscillations):
            return True
        least = FAST_RUN_BEATS if (run.heart_rate_bpm or 0) > URGENT_BPM else ANY_RUN_BEATS
        return _count(run, stages) >= least and _are_alike(stages, beats_of(run, beats))

    if found:
        certain = [each for each in found if is_certain(each)]
        yield at_longest(found, among=certain, is_certain=bool(certain))
    # What is too slow or too doubtful for that name is still told.
    others = stages.rhythm.ventricular & ~stages.rhythm.dissociated
    for each in found:
        others[beats_of(each, beats)] = False
    every = in_a_row(others, beats, RUN_BEATS)

    def is_marked(run: Indices) -> bool:
        return bool(run[1] - run[0] >= ANY_RUN_BEATS) or _are_alike(stages, slice(*run))

    if len(every):
        marked = [run for run in every if is_marked(run)]
        first, stop = longest_run(np.array(marked) if marked else every)
        yield finding(
            "run_of_extrasystoles",
            start_s=beats.time_s[first],
            end_s=beats.time_s[stop - 1],
            beats=stop - first,
            bpm=round(60 / beats.interval_s[first + 1 : stop].mean()),
            is_marked=bool(marked),
        )


def _couplets(stages: Stages) -> Iterator[Finding]:
    every = in_a_row(stages.rhythm.ventricular & ~stages.rhythm.dissociated, stages.beats, 2)
    firsts = every[every[:, 1] - every[:, 0] == 2, 0]
    if len(firsts):
        votes, time_s = stages.rhythm.votes.ventricular, stages.beats.time_s
        surest = firsts[np.minimum(votes[firsts], votes[firsts + 1]).argmax()]
        yield finding(
            "couplets",
            start_s=time_s[surest],
            end_s=time_s[surest + 1],
            count=len(firsts),
            times_s=time_s[firsts].round(3).tolist(),
        )


def _extrasystoles(stages: Stages, context: Context) -> Iterator[Finding]:
    beats, rhythm = stages.beats, stages.rhythm
    ectopic = rhythm.ventricular | rhythm.supraventricular
    # The beats of a run, and those that escape a block, are told with it.
    for each in stages.episodes:
        if each.kind in ("ventricular_tachycardia", "supraventricular_run", "av_block"):
            ectopic[beats_of(each, beats)] = False
    time_s, readable = beats.time_s[ectopic], int(beats.usable.sum())
    if not len(time_s):
        return
    counts: dict[str, Any] = {
        "count": len(time_s),
        "ventricular": rhythm.ventricular[ectopic].sum(),
    }

    def are_frequent(count: int) -> bool:
        return count >= 2 and 100 * count >= context.limits.extrasystole_percent * readable

    is_clustered = (time_s[CLUSTER_BEATS - 1 :] - time_s[: 1 - CLUSTER_BEATS] < 60).any()
    if not (is_clustered or are_frequent(len(time_s))):
        yield finding("extrasystoles", start_s=time_s[0], end_s=time_s[0], **counts)
        return
    sure = (rhythm.votes.ventricular + rhythm.votes.supraventricular)[ectopic] >= SURE_VOTE
    densest = (np.searchsorted(time_s, time_s + SHOWN_S) - np.arange(len(time_s))).argmax()
    shown_s = time_s[(time_s >= time_s[densest]) & (time_s < time_s[densest] + SHOWN_S)]
    yield finding(
        "frequent_extrasystoles",
        start_s=shown_s[0],
        end_s=shown_s[-1],
        **counts,
        readable=readable,
        is_marked=are_frequent(int(sure.sum())),
        is_clustered=not are_frequent(len(time_s)),
    )
