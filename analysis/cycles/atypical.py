"""Which cycles are atypical, and why: shape and timing put together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.cycles.reference import Comparison
from analysis.cycles.timing import CONSISTENT_P, early_beats, irregular_beats, unevenness
from analysis.result import BeatKind, Cycle, Reason
from analysis.signals.arrays import Floats, Mask
from analysis.signals.beat_series import Beats

# A beat below this share of the expected interval needs less change of shape to be atypical.
SOMEWHAT_EARLY_SHARE = 0.88
SOMEWHAT_UNLIKE_QRS = 0.86
# A far cycle that is on time and has the typical QRS complex was disturbed from outside.
SAME_QRS_LIKENESS = 0.95
# After a shorter interval, a beat may ride on the T wave before it.
CLEAR_OF_T_WAVE_S = 0.65
# P waves less alike than this from beat to beat say nothing about any one beat.
LEAST_P_CONSISTENCY = 0.7
# A P wave is altered when its likeness falls this far below the usual one.
ALTERED_P_CHANGE = 0.3
# In a steady rhythm, a beat was dropped where the interval is this many times the expected.
LATE_SHARE = 1.7
STEADY_UNEVENNESS = 0.07


@dataclass(frozen=True, eq=False)
class Labels:
    """One value for each beat. At most one of the four reasons holds."""

    # NaN in a window that has no reference.
    distance: Floats
    artefact: Mask
    shape: Mask
    early: Mask
    # Excluded by a reader, and atypical for no other reason.
    excluded: Mask
    irregular: Mask
    # After an interval that has room for one more beat, with no extrasystole to explain it.
    late: Mask
    # The interval as a share of the sinus interval expected, and the rhythm's unevenness there.
    share: Floats
    uneven: Floats

    @cached_property
    def typical(self) -> Mask:
        return ~(self.artefact | self.shape | self.early | self.excluded)


def label_cycles(beats: Beats, comparisons: list[Comparison]) -> Labels:
    """Judge every beat. An atrial extrasystole has a typical shape, so timing counts too."""
    count = len(beats.position)
    distance = np.full(count, np.nan)
    qrs_likeness, p_likeness, p_consistency = np.ones((3, count))
    misshapen, outlying, off_baseline, disturbed_before_qrs = np.zeros((4, count), bool)
    for window in comparisons:
        at = window.members
        distance[at] = window.distance
        misshapen[at], outlying[at] = window.misshapen, window.outlying
        qrs_likeness[at], p_likeness[at] = window.qrs_likeness, window.p_likeness
        off_baseline[at], disturbed_before_qrs[at] = (
            window.off_baseline,
            window.disturbed_before_qrs,
        )
        p_consistency[at] = window.p_consistency
    unusable = ~beats.usable | np.isnan(distance)

    odd = unusable | misshapen
    uneven = unevenness(beats.interval_s, odd)
    irregular = irregular_beats(uneven, p_consistency) & ~unusable
    p_change = np.clip(p_consistency - p_likeness, 0, 1) * (p_consistency > LEAST_P_CONSISTENCY)
    early, share = early_beats(beats.interval_s, odd, uneven, p_change)
    # In an irregular rhythm no beat is early, unless its own P wave gives it away.
    early &= ~irregular | ((p_consistency > CONSISTENT_P) & (p_change > ALTERED_P_CHANGE))

    somewhat_early = share < SOMEWHAT_EARLY_SHARE
    misshapen |= outlying & somewhat_early & (qrs_likeness < SOMEWHAT_UNLIKE_QRS)
    # A beat that follows closely on another rides on its T wave, which is no artefact.
    on_time = ~early & ~somewhat_early & ~(beats.interval_s < CLEAR_OF_T_WAVE_S)
    disturbed = (
        off_baseline
        | (on_time & disturbed_before_qrs)
        | (~early & (qrs_likeness > SAME_QRS_LIKENESS))
    )
    artefact = unusable | (misshapen & disturbed)
    shape = misshapen & ~artefact
    ectopic = odd | early
    late = (
        (share > LATE_SHARE)
        & (uneven < STEADY_UNEVENNESS)
        & ~ectopic
        & ~np.roll(ectopic, 1)
        & ~irregular
    )
    return Labels(
        distance=distance,
        artefact=artefact,
        shape=shape,
        early=early & ~artefact & ~shape,
        excluded=np.zeros(count, bool),
        irregular=irregular,
        late=late,
        share=share,
        uneven=uneven,
    )


def as_cycles(beats: Beats, labels: Labels, kinds: list[BeatKind]) -> tuple[Cycle, ...]:
    reasons: tuple[Reason | None, ...] = (None, "artefact", "shape", "early", "excluded")
    codes = labels.artefact + 2 * labels.shape + 3 * labels.early + 4 * labels.excluded
    times_s, distances = beats.time_s.round(4).tolist(), labels.distance.round(4).tolist()
    return tuple(
        Cycle(time_s, None if np.isnan(distance) else distance, bool(code), reasons[code], kind)
        for time_s, distance, code, kind in zip(times_s, distances, codes, kinds, strict=True)
    )
