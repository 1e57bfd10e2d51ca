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
    """Return the signal with its isoelectric line at zero."""
    knots = [_isoelectric_knots(samples, beats, members) for members in windows]
    at, level = np.concatenate(knots, axis=1)
    at, first = np.unique(at, return_index=True)
    at, level = _filled(at, level[first], samples, beats.rate_hz)
    spline = CubicSpline(*_with_ends(at, level, samples, beats), bc_type="natural")
    levelled = np.empty_like(samples)
    for start in range(0, len(samples), BLOCK_SAMPLES):
        stop = min(start + BLOCK_SAMPLES, len(samples))
        levelled[start:stop] = samples[start:stop] - spline(np.arange(start, stop, dtype=float))
    return levelled


def _isoelectric_knots(samples: Floats, beats: Beats, members: Indices) -> Floats:
    """Return the positions and levels of one window's knots, as two rows."""
    rate_hz = beats.rate_hz
    members = members[beats.usable[members] & (beats.position[members] > -PQ_RANGE_S[0] * rate_hz)]
    alike = members[beats.likeness[members] > LEAST_LIKENESS]
    members = alike if len(alike) >= len(members) / ALIKE_ONE_IN else members
    intervals_s = beats.interval_s[members]
    if np.isfinite(intervals_s).sum() < 2:
        return np.empty((2, 0))
    usual_s = float(np.nanmedian(intervals_s))
    t_end_s = t_wave_end_s(usual_s)
    # The PQ segment of an early beat rides on the T wave before it.
    early = intervals_s < min(t_end_s + EARLY_AFTER_T_S, EARLY_INTERVAL_SHARE * usual_s)
    members, intervals_s = members[~early], intervals_s[~early]

    def levels(at: Floats) -> Floats:
        return sample_at(samples, at[:, None] + KNOT_OFFSETS_S * rate_hz).mean(axis=1)

    position = beats.position[members]
    pq_at = position + pq_offset_s(samples, position, rate_hz) * rate_hz
    pq_level = levels(pq_at)
    has_tp = (intervals_s > t_end_s + P_WAVE_LEAD_S + SHORTEST_TP_S) & (
        np.diff(members, prepend=-2) == 1
    )
    if has_tp.sum() < FEWEST_TP_KNOTS:
        return np.array([pq_at, pq_level])
    tp_at = position[has_tp] - (intervals_s[has_tp] - t_end_s + P_WAVE_LEAD_S) / 2 * rate_hz
    tp_level = levels(tp_at)
    # Atrial repolarisation holds PQ a little below TP; left in, the step would be drawn as drift.
    tp_level -= np.median(tp_level - np.interp(tp_at, pq_at, pq_level))
    return np.array([np.concatenate([pq_at, tp_at]), np.concatenate([pq_level, tp_level])])


def pq_offset_s(samples: Floats, position: Floats, rate_hz: float) -> float:
    """Return the time, from the beat, of the last level spot before the usual QRS complex."""
    offsets_s = np.arange(PQ_RANGE_S[0], QRS_END_S, 1 / rate_hz)
    cycles = sample_at(samples, position[:, None] + offsets_s * rate_hz)
    speed = np.abs(np.median(np.diff(cycles), axis=0))
    half = SLOPE_SAMPLES // 2
    slope = np.convolve(speed, np.ones(SLOPE_SAMPLES) / SLOPE_SAMPLES, "same")[half:] / (
        speed.max() + 1e-30
    )
    offsets_s = offsets_s[half:-1]
    cost = np.where(offsets_s <= PQ_RANGE_S[1], slope - DISTANCE_COST_PER_S * offsets_s, np.inf)
    return float(offsets_s[cost.argmin()])


def _filled(at: Floats, level: Floats, samples: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Add a stand-in knot every second across each long span that has no knots."""
    second = round(rate_hz)
    edges = np.concatenate([[-second / 2], at, [len(samples) + second / 2]])
    stand_ins = [
        np.arange(edges[i] + second, edges[i + 1] - STAND_IN_CLEARANCE_S * second, second).astype(
            int
        )
        for i in np.flatnonzero(np.diff(edges) > LONGEST_SPAN_S * rate_hz)
    ]
    if stand_ins:
        centres = np.concatenate(stand_ins)
        around = samples.take(
            centres[:, None] + np.arange(-second, second, STAND_IN_STEP_SAMPLES), mode="clip"
        )
        at, first = np.unique(np.concatenate([at, centres]), return_index=True)
        level = np.concatenate([level, np.median(around, axis=1)])[first]
    return (at, level) if len(at) else (np.zeros(1), np.median(samples, keepdims=True))


def _with_ends(at: Floats, level: Floats, samples: Floats, beats: Beats) -> tuple[Floats, Floats]:
    """Add a knot at each end, where a spline would swing away.

    An end may fall on any wave, so its level is read against the same phase one cycle inward.
    """
    length = round(END_S * beats.rate_hz)
    ends = []
    for start, outer, period_s in (
        (0, level[0], beats.interval_s[1]),
        (len(samples) - length, level[-1], -beats.interval_s[-1]),
    ):
        if abs(period_s) < LONGEST_SPAN_S:
            inward = start + round(period_s * beats.rate_hz)
            change = np.median(samples[start:][:length] - samples[inward:][:length])
            outer = change + np.interp(inward + length / 2, at, level)
        ends.append(outer)
    inside = (at > length) & (at < len(samples) - length)
    return (
        np.r_[length / 2, at[inside], len(samples) - length / 2],
        np.r_[ends[0], level[inside], ends[1]],
    )
