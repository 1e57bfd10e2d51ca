"""Averaging typical cycles in phase space.

Gritsenko and Fainzilberg (2013), formulas 18 to 20: each point of the reference trajectory is
averaged with the nearest point of every other, with time as a third coordinate. Taken point by
point, that copies the reference's own noise. Departures: nearness is judged on smoothed copies
and for a whole loop at once, so the matching is monotone and has one freedom a loop, not one a
point; the average then replaces the reference and the matching is repeated; and noisy cycles
weigh less.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from analysis.evidence import AveragedCycle
from analysis.signals.arrays import Floats, Indices
from analysis.signals.beat_series import Beats, t_wave_end_s
from analysis.signals.kernels import kernel, sample_with_slope
from analysis.signals.portrait import trajectory

# The averaged cycle is finer than the signal, as its beats fall between the samples.
RATE_HZ = 500.0
STEP_S = 1 / RATE_HZ
# Within this time of the beat lies the QRS loop, on which the cycles are already aligned.
QRS_REACH_S = 0.06
# Loops are matched on a coarser, smoothed copy.
MATCH_STEP_S = 0.004
MATCH_SMOOTHING_S = 0.01
# The time that converts dz/dt to the unit of z on the P and T loops.
LOOP_TIME_S = 0.02
# How far a loop may be from its usual time.
LARGEST_SHIFT_S = 0.06
# How often the average replaces the reference and the loops are matched again.
ROUNDS = 3
# A cycle loses weight from this multiple of the usual squared distance to the median cycle.
OUTLIER_DISTANCE_RATIO = 6.0

# Fewer whole cycles make no average.
FEWEST_CYCLES = 3
# The average starts this long before the beat, or this share of the interval if that is less.
LONGEST_BEFORE_S = 0.42
BEFORE_SHARE = 0.55
# It lasts to this multiple of an ordinary T wave's end, but stops this long before the next beat,
# taken at this quantile of the intervals. If it is then too short for a T wave, there is none.
AFTER_IN_T_ENDS = 1.55
NEXT_QRS_S = 0.08
NEXT_BEAT_QUANTILE = 0.3
SHORTEST_AFTER_S = 0.16
# A whole cycle has this much signal before its beat, and this much past an ordinary T wave's end.
WHOLE_BEFORE_S = 0.25
WHOLE_AFTER_T_S = 0.05
# The T peak is sought from this time on, over at least this long.
EARLIEST_T_PEAK_S = 0.12
SHORTEST_T_SEARCH_S = 0.06
# The search ends at this multiple of an ordinary T wave's end, and clear of the next P wave
# unless that would be sooner than the last of these.
T_SEARCH_IN_T_ENDS = 1.2
NEXT_P_WAVE_S = 0.2
EARLIEST_T_SEARCH_END_S = 0.2
# The T loop reaches this far from its peak. It starts at least the margin after the QRS loop,
# and ends at most the margin after the search.
T_LOOP_BEFORE_S = 0.13
T_LOOP_AFTER_S = 0.12
T_LOOP_MARGIN_S = 0.04
# A loop moves back by at most this share of its distance from the QRS loop, so time stays in order.
BACKWARD_SHIFT_SHARE = 0.9
# The smoothing of a loop is cut off this many of its widths away.
MATCH_REACH_WIDTHS = 3
# The error of a shift grows with the smoothing: it is counted over this many of its widths.
SHIFT_ERROR_WIDTHS = 4


@dataclass(frozen=True, eq=False)
class Average:
    """Matched points of the cycles, a row a cycle, unsmoothed, and their weighted mean."""

    time_s: Floats
    z_rows: Floats
    dz_rows: Floats
    # They sum to one.
    weights: Floats
    time_domain_mean: Floats
    interval_s: float
    # Where in the signal each point lies, so that other leads can be averaged from the same.
    positions: Floats

    @cached_property
    def z(self) -> Floats:
        return self.weights @ self.z_rows

    @property
    def beat(self) -> int:
        """The index of time zero."""
        return round(-self.time_s[0] * RATE_HZ)

    @property
    def error(self) -> Floats:
        """The mean with every other cycle negated: the waves cancel, and the noise stays."""
        signs = np.where(np.arange(len(self.weights)) % 2, 1.0, -1.0)
        return (signs * self.weights) @ (self.z_rows - self.z)

    def for_drawing(self) -> AveragedCycle:
        """Return the average, smoothed as every other trajectory of the portrait is."""
        z, dz, mean = (
            trajectory(values, RATE_HZ)[0]
            for values in (self.z, self.weights @ self.dz_rows, self.time_domain_mean)
        )
        return AveragedCycle(self.time_s, z, dz, mean, len(self.weights))


def average_cycles(
    samples: Floats, beats: Beats, typical: Indices, reference: int
) -> Average | None:
    """Average the typical cycles that are whole; None if they are too few."""
    time_s, rate_hz = beats.time_s, beats.rate_hz
    since_s, until_s = (
        intervals_s[np.isfinite(intervals_s)]
        for intervals_s in (beats.interval_s[typical], beats.next_interval_s[typical])
    )
    if not len(since_s) or not len(until_s):
        return None
    interval_s = float(np.concatenate([since_s, until_s]).mean())
    before_s = min(LONGEST_BEFORE_S, BEFORE_SHARE * interval_s)
    soonest_s = float(np.sort(until_s)[int(NEXT_BEAT_QUANTILE * len(until_s))])
    after_s = min(AFTER_IN_T_ENDS * t_wave_end_s(interval_s), soonest_s - NEXT_QRS_S)
    # A cycle is whole when neither a gap nor the next beat cuts into its T wave.
    room_s = beats.room_s[typical]
    whole = (room_s - QRS_REACH_S >= min(after_s, t_wave_end_s(interval_s) + WHOLE_AFTER_T_S)) & (
        time_s[typical] > WHOLE_BEFORE_S
    )
    if whole.sum() < FEWEST_CYCLES or after_s < SHORTEST_AFTER_S:
        return None
    position, room_s = beats.position[typical[whole], None], room_s[whole, None]
    start = int(np.abs(typical[whole] - reference).argmin())

    def points(offsets_s: Floats) -> tuple[Floats, Floats]:
        # Past its room a cycle is held level, so that no next QRS complex enters the mean.
        held_s = np.minimum(offsets_s, room_s - QRS_REACH_S)
        z, slope = sample_with_slope(samples, position + held_s * rate_hz)
        return z, slope * np.float32(rate_hz) * (held_s == offsets_s)

    coarse_s = np.arange(-before_s - LARGEST_SHIFT_S, after_s + LARGEST_SHIFT_S, MATCH_STEP_S)
    coarse = points(coarse_s)[0]
    t_limit_s = min(
        after_s,
        T_SEARCH_IN_T_ENDS * t_wave_end_s(interval_s),
        max(interval_s - NEXT_P_WAVE_S, EARLIEST_T_SEARCH_END_S),
    )
    t_loop_s = _t_loop(coarse_s, coarse.mean(axis=0), t_limit_s)
    t_shift_s, misfit = _match_loop(coarse_s, coarse, t_loop_s, (QRS_REACH_S, np.inf), start)

    axis_s = np.arange(-round(before_s * RATE_HZ), round(after_s * RATE_HZ) + 1) * STEP_S
    matched_s = axis_s + t_shift_s[:, None] * np.interp(axis_s, (QRS_REACH_S, t_loop_s[0]), (0, 1))
    weights = 1 / (misfit + np.median(misfit) + 1e-30)
    # A disturbance outside the T loop would still spoil the P wave and the baseline.
    distance = np.mean((coarse - np.sort(coarse, axis=0)[len(coarse) // 2]) ** 2, axis=1) + 1e-30
    weights *= np.minimum(1, OUTLIER_DISTANCE_RATIO * np.median(distance) / distance)
    weights /= weights.sum()
    z_rows, dz_rows = points(matched_s)
    return Average(
        time_s=axis_s,
        z_rows=z_rows,
        dz_rows=dz_rows,
        weights=weights,
        time_domain_mean=np.interp(axis_s, coarse_s, coarse.mean(axis=0)),
        interval_s=interval_s,
        positions=position + np.minimum(matched_s, room_s - QRS_REACH_S) * rate_hz,
    )


def _t_loop(time_s: Floats, mean: Floats, limit_s: float) -> tuple[float, float]:
    """Return the times between which the T loop is matched, from its rough place in the mean."""
    inside = (time_s >= min(EARLIEST_T_PEAK_S, limit_s - SHORTEST_T_SEARCH_S)) & (time_s <= limit_s)
    wave = mean[inside] - np.linspace(mean[inside][0], mean[inside][-1], inside.sum())
    peak_s = float(time_s[inside][np.abs(wave).argmax()])
    return max(QRS_REACH_S + T_LOOP_MARGIN_S, peak_s - T_LOOP_BEFORE_S), min(
        peak_s + T_LOOP_AFTER_S, limit_s + T_LOOP_MARGIN_S
    )


def _match_loop(
    time_s: Floats,
    cycles: Floats,
    loop_s: tuple[float, float],
    limits_s: tuple[float, float],
    reference: int,
) -> tuple[Floats, Floats]:
    """Return the shift in time that matches each cycle's loop, and the misfit that is left."""
    # Outside the limits lies the QRS complex, whose slopes would swamp those of the loop.
    first, last = np.searchsorted(time_s, limits_s)
    held = cycles[:, np.clip(np.arange(len(time_s)), first, last - 1)]
    z = ndimage.gaussian_filter1d(
        held, MATCH_SMOOTHING_S / MATCH_STEP_S, mode="nearest", truncate=MATCH_REACH_WIDTHS
    )
    dz = np.gradient(z, axis=1) * np.float32(LOOP_TIME_S / MATCH_STEP_S)
    reach = round(LARGEST_SHIFT_S / MATCH_STEP_S)
    start, stop = np.clip(np.searchsorted(time_s, loop_s), reach, len(time_s) - reach)
    shift, misfit, sharpness = _slide(z, dz, start, stop, reach, reference)
    # Relative time, the third coordinate: a shift counts as far as the loops' true scatter
    # in time outweighs the error of finding it. A wave lost in noise is not shifted at all.
    error = (
        np.median(misfit)
        * SHIFT_ERROR_WIDTHS
        * MATCH_SMOOTHING_S
        / MATCH_STEP_S
        / (sharpness + 1e-30)
    )
    shift -= shift.mean()
    trust = max(0.0, 1 - error / (shift.var() + 1e-30))
    room_s = BACKWARD_SHIFT_SHARE * (loop_s[0] - limits_s[0])
    return np.maximum(trust * shift * MATCH_STEP_S, -room_s), misfit


@kernel
def _slide(
    z: Floats, dz: Floats, start: int, stop: int, reach: int, reference: int
) -> tuple[Floats, Floats, float]:
    """Return each loop's best shift, its mean squared distance then, and the loop's steepness."""
    count, length = len(z), stop - start
    shift, misfit = np.zeros(count), np.zeros(count)
    costs = np.empty(2 * reach + 1)
    model_z, model_dz = z[reference, start:stop].copy(), dz[reference, start:stop].copy()
    for _ in range(ROUNDS):
        for cycle in range(count):
            best = 0
            for k in range(len(costs)):
                x, y = z[cycle, start + k - reach :], dz[cycle, start + k - reach :]
                total = level = np.float32(0)
                for i in range(length):
                    level += x[i] - model_z[i]
                    total += (x[i] - model_z[i]) ** 2 + (y[i] - model_dz[i]) ** 2
                # A loop that is only lifted by the baseline is the same loop.
                costs[k] = total - level * level / length
                if costs[k] < costs[best]:
                    best = k
            shift[cycle], misfit[cycle] = best - reach, max(costs[best], 0.0) / length
            if 0 < best < 2 * reach:
                before, after = costs[best - 1], costs[best + 1]
                shift[cycle] += 0.5 * (before - after) / (before + after - 2 * costs[best] + 1e-30)
        centre = shift.sum() / count
        model_z[:], model_dz[:] = 0, 0
        for cycle in range(count):
            at = start + min(max(round(shift[cycle] - centre), -reach), reach)
            for i in range(length):
                model_z[i] += z[cycle, at + i] / count
                model_dz[i] += dz[cycle, at + i] / count
    sharpness = 0.0
    for i in range(1, length):
        sharpness += (model_z[i] - model_z[i - 1]) ** 2 + (model_dz[i] - model_dz[i - 1]) ** 2
    return shift, misfit, sharpness
