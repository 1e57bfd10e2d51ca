"""The reference cycle of a window, and the cycles whose shape is far from it.

Gritsenko and Fainzilberg (2013), formula 17; Fainzilberg (2018), figure 6. The papers assume that
atypical cycles are few and that a clear jump parts them from the rest. Departures: only timely,
narrow beats compete for the reference, so that in bigeminy it is a sinus beat; there is a limit
for when noise fills the jump; and just short of the cut, the QRS complex itself decides.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.cycles.hausdorff import hausdorff_matrix
from analysis.cycles.trajectories import trajectories
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.kernels import sample_at

# A beat whose interval is below this share of the next one may be an extrasystole.
TIMELY_SHARE = 0.85
# A complex is wide at this multiple of the narrow ones' width.
WIDE_RATIO = 1.3
# Limits on the distance, each as (a, b) for a + b × the median distance. No cycle within the
# first is atypical in shape, and every cycle beyond the second is.
NEAR_DISTANCE = (0.12, 1.4)
FAR_DISTANCE = (0.35, 2.0)
# A marked jump in the sorted distances, in spans of the portrait.
JUMP_DISTANCE = 0.15
# A QRS complex that correlates less than this with the typical one is of another kind.
UNLIKE_QRS = 0.72
# From the beat: where the QRS complex is compared, and where the P wave is.
QRS_S = np.arange(-0.08, 0.101, 0.008)
P_WAVE_S = np.arange(-0.256, -0.06, 0.008)
# A cycle is disturbed when its surroundings stray by this share of the QRS complex.
DISTURBANCE_SHARE = 0.5
SURROUNDINGS_S = np.linspace(-0.4, 0.6, 21)

# The narrow complexes' width is that of the narrowest one in this many.
NARROW_ONE_IN = 5
# The typical QRS complex and P wave are the medians of this share of cycles, the nearest ones.
CORE_SHARE = 0.7
# The last points of P_WAVE_S lie next to the QRS complex, and do not count as a disturbance.
NEAR_QRS_POINTS = 4
# A short bell, so that noise does not decide a width or a likeness.
SMOOTHING_TAPS = [0.06, 0.24, 0.4, 0.24, 0.06]


@dataclass(frozen=True, eq=False)
class Comparison:
    """One window's cycles against its reference. Arrays have a value for each member."""

    # Indices into all beats.
    members: Indices
    reference: int
    scale: tuple[float, float]
    distance: Floats
    cut: float
    # Beyond the scatter of the typical cycles, though perhaps short of the cut.
    outlying: Mask
    misshapen: Mask
    # Carried far off the baseline, as no beat is by itself.
    off_baseline: Mask
    # Far from typical before the QRS complex, where a timely beat finds the trace at rest.
    disturbed_before_qrs: Mask
    # Correlations with the typical QRS complex and the typical P wave.
    qrs_likeness: Floats
    p_likeness: Floats
    # The median P likeness of typical cycles: low where the atria keep no order.
    p_consistency: float


def compare_cycles(samples: Floats, beats: Beats, bounds: Indices, members: Indices) -> Comparison:
    """Choose the reference among `members`, and measure every one of them against it."""
    position, rate_hz = beats.position[members], beats.rate_hz
    qrs = _smoothed(samples, position, QRS_S, rate_hz)
    width = np.ptp(qrs, axis=1) / (np.ptp(np.diff(qrs), axis=1) + 1e-30)

    usable = beats.usable[members]
    timely = usable & ~(beats.interval_s[members] < TIMELY_SHARE * beats.next_interval_s[members])
    timely = timely if timely.any() else usable
    narrow = width <= WIDE_RATIO * np.sort(width[timely])[timely.sum() // NARROW_ONE_IN]
    candidates = np.flatnonzero(timely & narrow)

    points, scale = trajectories(samples, bounds[members], rate_hz, candidates)
    matrix = hausdorff_matrix(points)
    reference = candidates[matrix[np.ix_(candidates, candidates)].sum(axis=1).argmin()]
    distance = matrix[reference].astype(float)
    scatter = float(np.median(distance[candidates]))
    near, far = (
        NEAR_DISTANCE[0] + NEAR_DISTANCE[1] * scatter,
        FAR_DISTANCE[0] + FAR_DISTANCE[1] * scatter,
    )
    cut = _first_jump(distance[usable], near, far)

    core = candidates[np.argsort(distance[candidates])[: 1 + int(CORE_SHARE * len(candidates))]]
    qrs_likeness = _likeness(qrs - qrs.mean(axis=1, keepdims=True), core)
    before = _smoothed(samples, position, P_WAVE_S, rate_hz)
    p_likeness = _likeness(_detrended(before), core)
    outlying = distance > near
    other_kind = (qrs_likeness < UNLIKE_QRS) | (width > WIDE_RATIO * np.median(width[core]))
    surroundings = sample_at(samples, position[:, None] + SURROUNDINGS_S * rate_hz)
    before_qrs = (before - before[reference])[:, :-NEAR_QRS_POINTS]
    return Comparison(
        members=members,
        reference=int(members[reference]),
        scale=scale,
        distance=distance,
        cut=cut,
        outlying=outlying,
        misshapen=(distance > cut) | (outlying & other_kind),
        off_baseline=np.abs(np.median(surroundings, axis=1))
        > DISTURBANCE_SHARE * np.ptp(qrs, axis=1),
        disturbed_before_qrs=np.ptp(before_qrs, axis=1) > DISTURBANCE_SHARE * scale[0],
        qrs_likeness=qrs_likeness,
        p_likeness=p_likeness,
        p_consistency=float(np.median(p_likeness[core])),
    )


def _first_jump(distance: Floats, near: float, far: float) -> float:
    """Return the middle of the first marked jump in the sorted distances, within the limits."""
    ranked = np.sort(distance)
    jumps = np.flatnonzero((np.diff(ranked) > JUMP_DISTANCE) & (ranked[1:] > near))
    if not len(jumps):
        return far
    return float(np.clip(ranked[jumps[0] : jumps[0] + 2].mean(), near, far))


def _smoothed(samples: Floats, position: Floats, offsets_s: Floats, rate_hz: float) -> Floats:
    cycles = sample_at(samples, position[:, None] + offsets_s * rate_hz)
    return ndimage.convolve1d(cycles, SMOOTHING_TAPS, axis=1, mode="nearest")


def _detrended(rows: Floats) -> Floats:
    ramp = np.linspace(-1, 1, rows.shape[1])
    return rows - rows.mean(axis=1, keepdims=True) - np.outer(rows @ ramp / (ramp @ ramp), ramp)


def _likeness(rows: Floats, core: Indices) -> Floats:
    typical = np.median(rows[core], axis=0)
    return rows @ typical / (np.linalg.norm(rows, axis=1) * np.linalg.norm(typical) + 1e-30)
