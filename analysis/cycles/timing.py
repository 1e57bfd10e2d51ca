"""Timing: early beats, and a rhythm too irregular for any beat to be early."""

import math

import numpy as np
from scipy import ndimage

from analysis.signals.arrays import Floats, Mask

# Unevenness is judged over this many intervals.
NEIGHBOURHOOD = 45
# The rhythm is irregular beyond the first unevenness where P waves are inconsistent, and
# beyond the second in any case.
IRREGULAR = (0.045, 0.065)
CONSISTENT_P = 0.72
# A beat is early when it comes this share of the expected interval too soon, plus the rhythm's
# own unevenness. A pause after it and an altered P wave each count towards the share.
PREMATURITY = 0.15
LEAST_PREMATURITY = 0.07
PAUSE_WEIGHT = 0.3
P_WAVE_WEIGHT = 0.15
# How fast the expected interval follows the sinus rate.
FOLLOWING = 0.5
# A run of early beats that lasts this long has become the rhythm.
LONGEST_RUN_S = 30.0


def unevenness(interval_s: Floats, odd: Mask) -> Floats:
    """Return, around each beat, the relative change of interval that no pattern explains.

    A low percentile overlooks scattered extrasystoles; lags of two and three overlook bigeminy
    and trigeminy. Fibrillation is uneven by every one of these measures.
    """
    plain = np.flatnonzero(np.isfinite(interval_s) & ~odd & ~np.roll(odd, 1))
    if len(plain) < 6:
        return np.zeros(len(interval_s))
    log_interval, every = np.log(interval_s[plain] + 1e-3), np.arange(len(interval_s))
    by_lag = []
    for lag in (1, 2, 3):
        change = np.abs(log_interval[lag:] - log_interval[:-lag])
        if len(change) <= 2 * NEIGHBOURHOOD:
            # A short recording is judged whole. The least of three percentiles of a few values
            # reads low, and a higher one makes up for that.
            low = np.full(len(change), np.percentile(change, max(45 - len(change) / 3, 30)))
        else:
            low = ndimage.percentile_filter(change, 30, NEIGHBOURHOOD, mode="mirror")
        by_lag.append(np.interp(every, plain[lag:], low))
    return np.min(by_lag, axis=0)


def irregular_beats(uneven: Floats, p_consistency: Floats) -> Mask:
    """Return the beats that lie in an irregular rhythm."""
    # Over a few breaths, the sinus arrhythmia of the young looks as uneven as fibrillation.
    caution = np.interp(len(uneven), (10, NEIGHBOURHOOD), (2.2, 1))
    limit = np.where(p_consistency < CONSISTENT_P, IRREGULAR[0], caution * IRREGULAR[1])
    share = ndimage.uniform_filter1d((uneven > limit) * 1.0, NEIGHBOURHOOD, mode="reflect")
    return share > 0.4


def early_beats(
    interval_s: Floats, odd: Mask, uneven: Floats, p_change: Floats
) -> tuple[Mask, Floats]:
    """Return the early beats, and each interval as a share of the sinus interval expected."""
    intervals, ectopic = interval_s.tolist(), odd.tolist()
    needed = (PREMATURITY + np.minimum(uneven, 0.1) - P_WAVE_WEIGHT * p_change).tolist()
    early, shares = [False] * len(intervals), [1.0] * len(intervals)
    expected_s, run_s = math.nan, math.inf
    for i, own_s in enumerate(intervals):
        if math.isnan(own_s):
            continue
        if run_s > LONGEST_RUN_S:
            expected_s, run_s = float(np.nanmean(interval_s[i : i + 8])), 0.0
        shares[i] = own_s / expected_s
        next_s = intervals[i + 1] if i + 1 < len(intervals) else math.nan
        pause = 1 - shares[i] if math.isnan(next_s) else (next_s - own_s) / expected_s
        early[i] = (
            shares[i] < 1 - LEAST_PREMATURITY
            and 1 - shares[i] + PAUSE_WEIGHT * min(max(pause, -0.1), 0.4) > needed[i]
            # The sinus node speeds up gradually; an ectopic focus cuts in.
            and (ectopic[i - 1] or not own_s > 0.95 * intervals[i - 1])
        )
        ectopic[i] |= early[i]
        if ectopic[i] or ectopic[i - 1]:
            run_s += own_s
        else:
            expected_s += FOLLOWING * (min(own_s, 1.3 * expected_s) - expected_s)
            run_s = 0.0
    return np.array(early, bool), np.array(shares)
