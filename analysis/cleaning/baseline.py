"""Baseline drift: a spline through isoelectric knots.

Bodin, Polosin and Kramm (2017). Departure: the knots lie on the PQ segment, which lasts at any
heart rate and is the level that ST is read against; TP knots fill in between where they exist.
No high-pass filter is used, as its ripple would tilt the T wave.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from analysis.signals.arrays import Floats, Indices
from analysis.signals.beat_series import Beats, t_wave_end_s
from analysis.signals.kernels import sample_at

# A knot is the mean over one period of the mains.
KNOT_OFFSETS_S = np.linspace(-0.008, 0.008, 5)
# Where the PQ segment is sought, from the beat.
PQ_RANGE_S = (-0.15, -0.035)
# The TP segment ends with the next P wave, about this long before its beat.
P_WAVE_LEAD_S = 0.27
# A beat less like the template has its PQ segment elsewhere, or none.
LEAST_LIKENESS = 0.8
# Across a longer time without knots, the signal's own median stands in for them.
LONGEST_SPAN_S = 2.5
# The level at each end of the recording is read over this time.
END_S = 0.1

# Unlike beats are used all the same when fewer than one beat in this many is like the template.
ALIKE_ONE_IN = 4
# A beat is early when it follows the T wave within this time, and is below this share of the
# usual interval.
EARLY_AFTER_T_S = 0.1
EARLY_INTERVAL_SHARE = 0.85
# TP knots are used where the segment lasts this long, in at least this many cycles.
SHORTEST_TP_S = 0.03
FEWEST_TP_KNOTS = 3
# The slope on the PQ segment is averaged over this many samples, as a share of the steepest
# slope up to this time after the beat.
SLOPE_SAMPLES = 6
QRS_END_S = 0.06
# The crest of the P wave is level too. This cost on the time from the beat passes it over.
DISTANCE_COST_PER_S = 0.5
# A stand-in knot keeps this far from the next real one, and is the median of every n-th sample.
STAND_IN_CLEARANCE_S = 0.7
STAND_IN_STEP_SAMPLES = 8
# The spline is subtracted a block at a time, to bound the memory on a long recording.
BLOCK_SAMPLES = 65536


def remove_baseline(samples: Floats, beats: Beats, windows: list[Indices]) -> Floats:
    """Return the signal with its isoelectric line at zero. Leads, a row each, share their knots."""
    leads, length = np.atleast_2d(samples), samples.shape[-1]
    knots = np.hstack([_isoelectric_knots(leads, beats, members) for members in windows])
    at, first = np.unique(knots[0], return_index=True)
    at, level = _filled(at, knots[1:, first], leads, beats.rate_hz)
    spline = CubicSpline(*_with_ends(at, level, leads, beats), axis=1, bc_type="natural")
    levelled = np.empty_like(leads)
    for start in range(0, length, BLOCK_SAMPLES):
        stop = min(start + BLOCK_SAMPLES, length)
        levelled[:, start:stop] = leads[:, start:stop] - spline(np.arange(start, stop, dtype=float))
    return levelled.reshape(samples.shape)


def _isoelectric_knots(leads: Floats, beats: Beats, members: Indices) -> Floats:
    """Return one window's knots: a row of positions, then each lead's levels."""
    rate_hz = beats.rate_hz
    members = members[beats.usable[members] & (beats.position[members] > -PQ_RANGE_S[0] * rate_hz)]
    alike = members[beats.likeness[members] > LEAST_LIKENESS]
    members = alike if len(alike) >= len(members) / ALIKE_ONE_IN else members
    intervals_s = beats.interval_s[members]
    if np.isfinite(intervals_s).sum() < 2:
        return np.empty((1 + len(leads), 0))
    usual_s = float(np.nanmedian(intervals_s))
    t_end_s = t_wave_end_s(usual_s)
    # The PQ segment of an early beat rides on the T wave before it.
    early = intervals_s < min(t_end_s + EARLY_AFTER_T_S, EARLY_INTERVAL_SHARE * usual_s)
    members, intervals_s = members[~early], intervals_s[~early]

    def levels(at: Floats) -> Floats:
        return sample_at(leads, at[:, None] + KNOT_OFFSETS_S * rate_hz).mean(axis=-1)

    position = beats.position[members]
    pq_at = position + pq_offset_s(leads, position, rate_hz) * rate_hz
    pq_level = levels(pq_at)
    has_tp = (intervals_s > t_end_s + P_WAVE_LEAD_S + SHORTEST_TP_S) & (
        np.diff(members, prepend=-2) == 1
    )
    if has_tp.sum() < FEWEST_TP_KNOTS:
        return np.vstack([pq_at, pq_level])
    tp_at = position[has_tp] - (intervals_s[has_tp] - t_end_s + P_WAVE_LEAD_S) / 2 * rate_hz
    tp_level = levels(tp_at)
    # Atrial repolarisation holds PQ a little below TP; left in, the step would be drawn as drift.
    tp_level -= np.median(tp_level - _between(tp_at, pq_at, pq_level), axis=1, keepdims=True)
    return np.vstack([np.concatenate([pq_at, tp_at]), np.hstack([pq_level, tp_level])])


def _between(wanted: Floats | float, at: Floats, level: Floats) -> Floats:
    return np.array([np.interp(wanted, at, row) for row in level])


def pq_offset_s(samples: Floats, position: Floats, rate_hz: float) -> float:
    """Return the time, from the beat, of the last level spot before the usual QRS complex."""
    offsets_s = np.arange(PQ_RANGE_S[0], QRS_END_S, 1 / rate_hz)
    cycles = sample_at(np.atleast_2d(samples), position[:, None] + offsets_s * rate_hz)
    speed = np.abs(np.median(np.diff(cycles), axis=1)).sum(axis=0)
    half = SLOPE_SAMPLES // 2
    slope = np.convolve(speed, np.ones(SLOPE_SAMPLES) / SLOPE_SAMPLES, "same")[half:] / (
        speed.max() + 1e-30
    )
    offsets_s = offsets_s[half:-1]
    cost = np.where(offsets_s <= PQ_RANGE_S[1], slope - DISTANCE_COST_PER_S * offsets_s, np.inf)
    return float(offsets_s[cost.argmin()])


def _filled(at: Floats, level: Floats, leads: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Add a stand-in knot every second across each long span that has no knots."""
    second = round(rate_hz)
    edges = np.concatenate([[-second / 2], at, [leads.shape[1] + second / 2]])
    stand_ins = [
        np.arange(edges[i] + second, edges[i + 1] - STAND_IN_CLEARANCE_S * second, second).astype(
            int
        )
        for i in np.flatnonzero(np.diff(edges) > LONGEST_SPAN_S * rate_hz)
    ]
    if stand_ins:
        centres = np.concatenate(stand_ins)
        around = leads.take(
            centres[:, None] + np.arange(-second, second, STAND_IN_STEP_SAMPLES), 1, mode="clip"
        )
        at, first = np.unique(np.concatenate([at, centres]), return_index=True)
        level = np.hstack([level, np.median(around, axis=-1)])[:, first]
    return (at, level) if len(at) else (np.zeros(1), np.median(leads, axis=1, keepdims=True))


def _with_ends(at: Floats, level: Floats, leads: Floats, beats: Beats) -> tuple[Floats, Floats]:
    """Add a knot at each end, where a spline would swing away.

    An end may fall on any wave, so its level is read against the same phase one cycle inward.
    """
    length, total = round(END_S * beats.rate_hz), leads.shape[1]
    ends = []
    for start, outer, period_s in (
        (0, level[:, 0], beats.interval_s[1]),
        (total - length, level[:, -1], -beats.interval_s[-1]),
    ):
        if abs(period_s) < LONGEST_SPAN_S:
            inward = start + round(period_s * beats.rate_hz)
            change = leads[:, start : start + length] - leads[:, inward : inward + length]
            outer = np.median(change, axis=1) + _between(inward + length / 2, at, level)
        ends.append(outer)
    inside = (at > length) & (at < total - length)
    return (
        np.r_[length / 2, at[inside], total - length / 2],
        np.column_stack([ends[0], level[:, inside], ends[1]]),
    )
