"""Choosing, among candidate pulses, the sequence that is likeliest to be the heartbeat."""

import numpy as np

from analysis.beats.pulse import REFRACTORY_S
from analysis.signals.arrays import Floats, Mask
from analysis.signals.kernels import kernel

# Costs are in log-odds. Those of rhythm are mild and bounded: they settle doubtful pulses, while
# a clear extrasystole or a real pause always stands.
SHORT_INTERVAL_COST = 1.5
LONG_INTERVAL_COST = 4.0
PAUSE_COST = 2.0
PAUSE_S = 3.0
# Beats closer than this are rare, even in a tachycardia.
CROWDED_S = 0.33
CROWDING_COST = 2.0
# A much smaller pulse this near a beat is likely its T or P wave.
SAME_CYCLE_S = 0.58
SAME_CYCLE_FADE_S = 0.15
UNEQUAL_NEIGHBOUR_COST = 2.0


def likeliest_sequence(
    time_s: Floats,
    height: Floats,
    log_odds: Floats,
    interval_s: Floats | None = None,
    rhythm_weight: Floats | None = None,
) -> Mask:
    """Return the candidates whose log-odds, less the cost of their intervals, sum highest.

    `interval_s` is the interval expected at each candidate; without it, rhythm is not weighed.
    """
    if interval_s is None or rhythm_weight is None:
        interval_s, rhythm_weight = np.ones_like(time_s), np.zeros_like(time_s)
    # An argument, because a cached kernel would keep another file's constant through an upgrade.
    return _viterbi(time_s, np.log(height), log_odds, interval_s, rhythm_weight, REFRACTORY_S)


@kernel
def _viterbi(
    time_s: Floats,
    log_height: Floats,
    log_odds: Floats,
    interval_s: Floats,
    weight: Floats,
    refractory_s: float,
) -> Mask:
    total = np.empty(len(time_s))
    previous = np.empty(len(time_s), np.int64)
    # Candidates before `near` lie a pause away and all cost the same: only their best matters.
    near, best_far, best_far_total = 0, -1, 0.0
    last, last_total = -1, 0.0
    for i in range(len(time_s)):
        while time_s[i] - time_s[near] > PAUSE_S:
            if total[near] > best_far_total:
                best_far, best_far_total = near, total[near]
            near += 1
        best = best_far_total - (PAUSE_COST * weight[i] if time_s[i] > 2 * interval_s[i] else 0)
        previous[i] = best_far
        for j in range(i - 1, near - 1, -1):
            gap_s = time_s[i] - time_s[j]
            if gap_s < refractory_s or total[j] <= best:
                continue
            stretch = np.log(gap_s / interval_s[i])
            if stretch < 0:
                cost = weight[i] * SHORT_INTERVAL_COST * stretch**2
            else:
                cost = weight[i] * min(LONG_INTERVAL_COST * stretch**2, PAUSE_COST)
            cost += CROWDING_COST * max(CROWDED_S - gap_s, 0) / (CROWDED_S - refractory_s)
            nearness = min(max(SAME_CYCLE_S - gap_s, 0) / SAME_CYCLE_FADE_S, 1)
            cost += UNEQUAL_NEIGHBOUR_COST * nearness * abs(log_height[i] - log_height[j])
            if total[j] - cost > best:
                best, previous[i] = total[j] - cost, j
        total[i] = best + log_odds[i]
        if total[i] > last_total:
            last, last_total = i, total[i]
    chosen = np.zeros(len(time_s), np.bool_)
    while last >= 0:
        chosen[last] = True
        last = previous[last]
    return chosen
