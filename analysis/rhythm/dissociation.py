"""Complete block: slow, regular beats, through which faster P waves march at their own pace."""

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.rhythm.p_waves import ATRIAL_INTERVAL_S, read_shapes
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.runs import runs

# An escape rhythm is slower than 55 a minute. Ventricular beats must be slower than 48, for a
# pacemaker set to 50 leaves the P waves marching too.
SLOWEST_CONDUCTED_S = 1.1
SLOWEST_PACED_S = 1.25
# Its intervals differ from the one before by less than this share.
REGULAR_SHARE = 0.08
# So many intervals are judged together.
FEWEST_INTERVALS, MOST_INTERVALS = 3, 8
# A P wave is in the clear from this long after a beat until this long before the next.
CLEAR_S = (0.55, 0.15)
# Between these it must be seen.
UNMISSABLE_S = (0.6, 0.22)
# It can be seen on the T wave from this time, once the usual T wave is taken away.
ON_T_S = 0.2
FEWEST_P_WAVES = 6
# A copy differs from a wave by less than this share of its energy.
COPY_MISMATCH = 0.35
# Each atrial interval is within this share of the usual one.
EVEN_SHARE = 0.15
# A step beyond this multiple of the shortest has passed over a hidden wave.
ONE_STEP_SHARE = 1.4
# The atria are faster by this factor. At equal rates the two part without any block.
FASTER_ATRIA = 1.2
# Between the P waves, nine windows in ten have less than this share of their energy.
QUIET_QUANTILE, QUIET_SHARE = 0.9, 0.25
# The time from the last P wave to the beat varies by more than this: none is conducted.
PR_SPREAD_S = 0.12
# The P wave is sought as the strongest wave of each of so many intervals.
TRIED_WAVES = 3


def dissociated_intervals(leads: LeadSet, beats: Beats, ectopic: Mask) -> Floats:
    """Return the atrial interval for each beat that ends an interval of complete block, or NaN."""
    interval_s = beats.interval_s
    slow = interval_s > np.where(ectopic, SLOWEST_PACED_S, SLOWEST_CONDUCTED_S)
    like_last = np.abs(np.diff(interval_s, prepend=np.nan)) < REGULAR_SHARE * interval_s
    atrial_s = np.full(len(interval_s), np.nan)
    for first, stop in runs(slow & like_last, FEWEST_INTERVALS - 1):
        count = min(stop - first + 1, MOST_INTERVALS)
        for start in {*range(first - 1, stop - count, count), stop - count}:
            if found_s := _marching(leads, beats.time_s[start - 1 : start + count]):
                atrial_s[start : start + count] = found_s
    return atrial_s


def _marching(leads: LeadSet, beats_s: Floats) -> float | None:
    """Return the interval of the P waves, if they take no notice of these beats."""
    shapes = read_shapes(leads, beats_s[0], beats_s[-1])
    time_s = shapes.time_s
    cycle = np.searchsorted(beats_s[1:-1], time_s)
    since_s, until_s = time_s - beats_s[cycle], beats_s[cycle + 1] - time_s
    clear = (since_s > CLEAR_S[0]) & (until_s > CLEAR_S[1])
    visible = (since_s > ON_T_S) & (until_s > CLEAR_S[1])
    t_length = time_s.searchsorted(time_s[0] + CLEAR_S[0])
    on_t = time_s.searchsorted(beats_s[:-1])[:, None] + np.arange(t_length)
    shapes.terms[on_t] -= np.median(shapes.terms[on_t], axis=0)

    def copies(wave: Floats) -> Indices:
        return shapes.copies(np.where(visible, shapes.mismatch(wave), 1), COPY_MISMATCH)

    energy = shapes.energy * clear
    strongest = np.array([(energy * (cycle == n)).argmax() for n in range(len(beats_s) - 1)])
    strongest = strongest[np.argsort(energy[strongest])]
    tried = strongest[max((len(strongest) - TRIED_WAVES + 1) // 2, 0) :][:TRIED_WAVES]
    found = max((copies(shapes.terms[at]) for at in tried), key=len)
    if len(found) < FEWEST_P_WAVES - 2:
        return None
    wave = shapes.terms[found].mean(axis=0)
    found = copies(wave)
    if len(found) < FEWEST_P_WAVES:
        return None
    waves_s = _whole_train(time_s[found])
    if waves_s is None:
        return None
    atrial_s = float(np.median(np.diff(waves_s)))
    if not ATRIAL_INTERVAL_S[0] < atrial_s < np.median(np.diff(beats_s)) / FASTER_ATRIA:
        return None
    # The train runs on to both ends, and only a beat's own waves may hide one of it.
    outer = atrial_s * np.arange(1, len(beats_s) * 4)
    waves_s = np.concatenate([waves_s[0] - outer[::-1], waves_s, waves_s[-1] + outer])
    unseen_s = np.setdiff1d(waves_s[(waves_s > time_s[0]) & (waves_s < time_s[-1])], time_s[found])
    at = time_s.searchsorted(unseen_s)
    missed = (since_s[at] > UNMISSABLE_S[0]) & (until_s[at] > UNMISSABLE_S[1])
    if missed.sum() > len(found) // FEWEST_P_WAVES:
        return None
    rest = energy[clear & shapes.away_from(waves_s)]
    if not len(rest) or np.quantile(rest, QUIET_QUANTILE) > QUIET_SHARE * (wave @ wave):
        return None
    pr_s = beats_s[1:] - waves_s[waves_s.searchsorted(beats_s[1:]) - 1]
    # A PR of nothing and one of a whole atrial interval are the same.
    around_s = np.sort(pr_s % atrial_s)
    spread_s = atrial_s - np.diff(around_s, append=around_s[0] + atrial_s).max()
    return atrial_s if spread_s > PR_SPREAD_S else None


def _whole_train(seen_s: Floats) -> Floats | None:
    """Return the waves with the hidden ones filled in, if they keep one pace."""
    steps_s = np.diff(seen_s)
    atrial_s = np.median(steps_s[steps_s < ONE_STEP_SHARE * steps_s.min()])
    counts = np.rint(steps_s / atrial_s)
    if (counts < 1).any() or (
        np.abs(steps_s - counts * atrial_s) > EVEN_SHARE * atrial_s * np.sqrt(counts)
    ).any():
        return None
    numbers = np.append(0, counts.cumsum())
    return np.interp(np.arange(numbers[-1] + 1), numbers, seen_s)
