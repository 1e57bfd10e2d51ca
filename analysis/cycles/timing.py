"""Timing: early beats, and a rhythm too irregular for any beat to be early."""

import math

import numpy as np
from scipy import ndimage

from analysis.signals.arrays import Floats, Mask

# Unevenness is judged over this many intervals.
NEIGHBOURHOOD_BEATS = 45
# The rhythm is irregular beyond the first unevenness where P waves are inconsistent, and
# beyond the second in any case.
IRREGULAR_UNEVENNESS = (0.045, 0.065)
CONSISTENT_P = 0.72
# A beat is early when it comes this share of the expected interval too soon, plus the rhythm's
# own unevenness. A pause after it and an altered P wave each count towards the share.
PREMATURITY = 0.15
LEAST_PREMATURITY = 0.07
PAUSE_WEIGHT = 0.3
P_WAVE_WEIGHT = 0.15
# Each sinus interval moves the expected one this share of the way towards itself.
FOLLOWING_SHARE = 0.5
# A run of early beats that lasts this long has become the rhythm.
LONGEST_RUN_S = 30.0

# With fewer intervals between ordinary beats, the rhythm counts as even.
FEWEST_INTERVALS = 6
# Unevenness is this percentile of the changes of interval. The least of three percentiles of a
# few values reads low, so a short recording starts from a higher one, which falls as it grows.
UNEVENNESS_PERCENTILE = 30
SHORT_RECORDING_PERCENTILE = 45
INTERVALS_PER_PERCENTILE = 3
# Over a few breaths, the sinus arrhythmia of the young looks as uneven as fibrillation. So up to
# this many beats the second limit of unevenness is raised by this factor.
FEW_BEATS = 10
FEW_BEATS_FACTOR = 2.2
# A beat lies in an irregular rhythm when this share of its neighbourhood is beyond the limit.
IRREGULAR_SHARE = 0.4
# The most that unevenness adds to the prematurity needed, and the range in which a pause counts.
MOST_UNEVENNESS = 0.1
LEAST_PAUSE_SHARE = -0.1
MOST_PAUSE_SHARE = 0.4
# The expected interval starts as the mean of this many.
STARTING_INTERVALS = 8
# The sinus node speeds up gradually: only an ectopic beat cuts the interval to this share at once.
ABRUPT_SHARE = 0.95
# A longer interval counts as this share of the expected one, so that a pause moves it little.
LONGEST_FOLLOWED_SHARE = 1.3


def unevenness(interval_s: Floats, odd: Mask) -> Floats:
    """Return, around each beat, the relative change of interval that no pattern explains.

    A low percentile overlooks scattered extrasystoles; lags of two and three overlook bigeminy
    and trigeminy. Fibrillation is uneven by every one of these measures.
    """
    plain = np.flatnonzero(np.isfinite(interval_s) & ~odd & ~np.roll(odd, 1))
    if len(plain) < FEWEST_INTERVALS:
        return np.zeros(len(interval_s))
    log_interval, every = np.log(interval_s[plain] + 1e-3), np.arange(len(interval_s))
    by_lag = []
    for lag in (1, 2, 3):
        change = np.abs(log_interval[lag:] - log_interval[:-lag])
        if len(change) <= 2 * NEIGHBOURHOOD_BEATS:
            # A short recording is judged whole.
            percentile = SHORT_RECORDING_PERCENTILE - len(change) / INTERVALS_PER_PERCENTILE
            low = np.full(
                len(change), np.percentile(change, max(percentile, UNEVENNESS_PERCENTILE))
            )
        else:
            low = ndimage.percentile_filter(
                change, UNEVENNESS_PERCENTILE, NEIGHBOURHOOD_BEATS, mode="mirror"
            )
        by_lag.append(np.interp(every, plain[lag:], low))
    return np.min(by_lag, axis=0)


def irregular_beats(uneven: Floats, p_consistency: Floats) -> Mask:
    """Return the beats that lie in an irregular rhythm."""
    caution = np.interp(len(uneven), (FEW_BEATS, NEIGHBOURHOOD_BEATS), (FEW_BEATS_FACTOR, 1))
    limit = np.where(
        p_consistency < CONSISTENT_P, IRREGULAR_UNEVENNESS[0], caution * IRREGULAR_UNEVENNESS[1]
    )
    share = ndimage.uniform_filter1d((uneven > limit) * 1.0, NEIGHBOURHOOD_BEATS, mode="reflect")
    return share > IRREGULAR_SHARE


def early_beats(
    interval_s: Floats, odd: Mask, uneven: Floats, p_change: Floats
) -> tuple[Mask, Floats]:
    """Return the early beats, and each interval as a share of the sinus interval expected."""
    intervals, ectopic = interval_s.tolist(), odd.tolist()
    needed = (PREMATURITY + np.minimum(uneven, MOST_UNEVENNESS) - P_WAVE_WEIGHT * p_change).tolist()
    early, shares = [False] * len(intervals), [1.0] * len(intervals)
    expected_s, run_s = math.nan, math.inf
    for i, own_s in enumerate(intervals):
        if math.isnan(own_s):
            continue
        if run_s > LONGEST_RUN_S:
            expected_s, run_s = float(np.nanmean(interval_s[i : i + STARTING_INTERVALS])), 0.0
        shares[i] = own_s / expected_s
        next_s = intervals[i + 1] if i + 1 < len(intervals) else math.nan
        pause = 1 - shares[i] if math.isnan(next_s) else (next_s - own_s) / expected_s
        pause = min(max(pause, LEAST_PAUSE_SHARE), MOST_PAUSE_SHARE)
        early[i] = (
            shares[i] < 1 - LEAST_PREMATURITY
            and 1 - shares[i] + PAUSE_WEIGHT * pause > needed[i]
            and (ectopic[i - 1] or not own_s > ABRUPT_SHARE * intervals[i - 1])
        )
        ectopic[i] |= early[i]
        if ectopic[i] or ectopic[i - 1]:
            run_s += own_s
        else:
            expected_s += FOLLOWING_SHARE * (
                min(own_s, LONGEST_FOLLOWED_SHARE * expected_s) - expected_s
            )
            run_s = 0.0
    return np.array(early, bool), np.array(shares)
