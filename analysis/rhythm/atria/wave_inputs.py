"""What the trace shows between the complexes: one P wave before each, flutter waves, or noise.

Every input is a correlation or a share of the QRS complex, so gain and polarity do not matter.
"""

import numpy as np

from analysis.cleaning.baseline import pq_offset_s
from analysis.cleaning.lead_set import LeadSet
from analysis.rhythm.atria.spans import quantiles
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import T_WAVE_END_AT_60_BPM_S, Beats
from analysis.signals.kernels import convolve, kernel

# The atria show best in these. The portrait's lead is read too, and any others up to the count.
ATRIAL_LEADS = ("II", "V1", "aVF", "III")
MOST_LEADS = 5
# The start of the complex is taken from so many beats.
MOST_BEATS = 30
SMOOTHING_TAPS = np.array([1, 3, 5, 6, 5, 3, 1]) / 24
# The trace is read at every fourth sample of the working rate. Times below are in such steps.
STEP, STEP_S = 4, 0.016
# Where a P wave is sought before the beat: at an ordinary PR, and at a long one.
NEAR_P, FAR_P = (15, 4), (22, 7)
# The QRS complex, before and after the beat.
BEFORE_QRS, AFTER_QRS = 5, 7
LONGEST_T_WAVE = 36
# Flutter waves come 180 to 375 times a minute.
SHORTEST_FLUTTER, LONGEST_FLUTTER = 10, 21
# Slopes are cut at this multiple of their mean size, so that one artefact decides nothing.
STEEPEST = 3.0
TINY = 1e-20

# The columns of one lead.
P_LIKENESS, P_LIKENESS_AFTER_LONG, P_SHARE = 1, 3, 16
UNREST, LEFT_OVER, RECURRENCE, RECURRENCE_LEFT = 14, 17, 19, 24
COUNT = 29
P_COLUMNS, WAVE_COLUMNS = slice(0, 19), slice(19, COUNT)


def wave_inputs(leads: LeadSet, beats: Beats, not_conducted: Mask, spans: Indices) -> Floats:
    """Return a row for each span, from the lead with the best P wave and that with most flutter."""
    interval_s = np.nan_to_num(beats.interval_s).astype(float)
    plain = beats.usable & ~not_conducted
    at = np.rint(beats.position).astype(np.int64)
    sooner = _sooner(leads, beats.position[plain])
    by_lead = np.array(
        [
            _inputs(
                convolve(leads.samples[row], SMOOTHING_TAPS), at, sooner, interval_s, plain, spans
            )
            for row in _atrial_rows(leads)
        ]
    )
    each = np.arange(len(spans))
    with_p = (by_lead[..., P_LIKENESS] + by_lead[..., P_LIKENESS_AFTER_LONG]).argmax(axis=0)
    with_waves = np.maximum(by_lead[..., RECURRENCE], by_lead[..., RECURRENCE_LEFT]).argmax(axis=0)
    averaged = [P_LIKENESS, P_LIKENESS_AFTER_LONG, P_SHARE, LEFT_OVER, RECURRENCE, RECURRENCE_LEFT]
    return np.column_stack(
        [
            by_lead[with_p, each, P_COLUMNS],
            by_lead[with_waves, each, WAVE_COLUMNS],
            by_lead[..., averaged].mean(axis=0),
            by_lead[..., UNREST].min(axis=0),
            np.full(len(spans), len(by_lead)),
        ]
    )


def _sooner(leads: LeadSet, position: Floats) -> int:
    """Return by how many samples a wide complex starts sooner, lest its foot pass for a P wave."""
    if not len(position):
        return 0
    some = position[:: len(position) // MOST_BEATS + 1]
    pq_s = pq_offset_s(leads.samples[_atrial_rows(leads)], some, leads.rate_hz)
    return max(round(-pq_s * leads.rate_hz) - STEP * NEAR_P[1], 0)


def _atrial_rows(leads: LeadSet) -> list[int]:
    standard = leads.standard
    best = [standard.index(name) for name in ATRIAL_LEADS if name in standard]
    return list(dict.fromkeys([0, *best, *range(leads.recorded_count)]))[:MOST_LEADS]


@kernel
def _inputs(
    x: Floats, at: Indices, sooner: int, interval_s: Floats, plain: Mask, spans: Indices
) -> Floats:
    rows = np.zeros((len(spans), COUNT))
    inside = plain & (at - sooner >= STEP * FAR_P[0]) & (at < len(x) - STEP * AFTER_QRS)
    for number in range(len(spans)):
        first, stop, row = spans[number, 0], spans[number, 1], rows[number]
        taken = inside[first:stop]
        own, own_s = at[first:stop][taken], interval_s[first:stop][taken]
        if len(own) < 3:
            continue
        heights = np.empty(len(own))
        for i in range(len(own)):
            qrs = x[own[i] - STEP * BEFORE_QRS : own[i] + STEP * BEFORE_QRS]
            heights[i] = qrs.max() - qrs.min()
        least, _, height, _, most = quantiles(heights)
        height += TINY
        usual_s = quantiles(own_s)[2]
        _p_wave(x, own - sooner, own_s >= usual_s, NEAR_P, height, row[0:7])
        _p_wave(x, own - sooner, own_s >= usual_s, FAR_P, height, row[7:14])
        row[18] = (most - least) / height
        _between(x, at[first:stop], interval_s[first:stop], plain[first:stop], usual_s, height, row)
    return rows


@kernel
def _p_wave(
    x: Floats, at: Indices, after_long: Mask, reach: tuple[int, int], height: float, out: Floats
) -> None:
    """Compare the trace before each beat, less its tilt, with that before the others."""
    count, points = len(at), reach[0] - reach[1] + 1
    shapes, size = np.empty((count, points)), np.empty(count)
    of_all, of_long = np.zeros(points), np.zeros(points)
    middle = (points - 1) / 2
    for i in range(count):
        shape, mean, tilt, power = shapes[i], 0.0, 0.0, 0.0
        for k in range(points):
            shape[k] = x[at[i] - STEP * (reach[0] - k)] / height
            mean += shape[k] / points
            tilt += shape[k] * (k - middle) * 12 / (points**3 - points)
        for k in range(points):
            shape[k] -= mean + tilt * (k - middle)
            power += shape[k] ** 2
        size[i] = power**0.5 + TINY
        for k in range(points):
            shape[k] /= size[i]
            of_all[k] += shape[k]
            of_long[k] += shape[k] * after_long[i]
    _, out[0], out[1], out[2], _ = quantiles(_likeness(shapes, of_all))
    # After a long interval the T wave is out of the way.
    out[3] = quantiles(_likeness(shapes[after_long], of_long))[2]
    out[4] = quantiles(size[after_long])[2]
    # A P wave is a hump, where the tail of a T wave or the foot of a wide complex only bends.
    for k in range(3, points - 3):
        hump = abs(2 * of_long[k] - of_long[k - 3] - of_long[k + 3]) / after_long.sum()
        out[5] = max(out[5], hump)
    out[6] = out[5] * out[4]


@kernel
def _likeness(shapes: Floats, total: Floats) -> Floats:
    """Return each unit row's correlation with the sum of the others."""
    likeness = np.empty(len(shapes))
    for i in range(len(shapes)):
        product, power = 0.0, TINY
        for k in range(len(total)):
            product += shapes[i, k] * (total[k] - shapes[i, k])
            power += (total[k] - shapes[i, k]) ** 2
        likeness[i] = product / power**0.5
    return likeness


@kernel
def _between(
    x: Floats,
    at: Indices,
    interval_s: Floats,
    plain: Mask,
    usual_s: float,
    height: float,
    row: Floats,
) -> None:
    """Take the mean T wave, then the mean P wave, from the slope between the complexes."""
    t_wave = min(int(T_WAVE_END_AT_60_BPM_S * usual_s**0.5 / STEP_S), LONGEST_T_WAVE)
    length = 2 * LONGEST_FLUTTER + 2
    for i in range(1, len(at)):
        length += (at[i] - at[i - 1]) // STEP + 1 if interval_s[i] > 0 else 0
    slope, seen = np.zeros(length, np.float32), np.zeros(length, np.float32)
    since, until = np.zeros(length, np.int64), np.zeros(length, np.int64)
    place, sample, size = 0, 0, TINY
    for i in range(1, len(at)):
        if interval_s[i] <= 0:
            continue
        sample = sample if at[i - 1] <= sample < at[i - 1] + STEP else at[i - 1]
        while sample < at[i]:
            after, before = (sample - at[i - 1]) // STEP, (at[i] - sample) // STEP
            if plain[i - 1] and after >= AFTER_QRS and before >= BEFORE_QRS:
                slope[place], seen[place] = (x[sample + STEP] - x[sample - STEP]) / height, 1
                since[place] = after if after < t_wave else 0
                until[place] = before if before <= FAR_P[0] else 0
                size += abs(slope[place])
            place, sample = place + 1, sample + STEP
    count = seen.sum() + 1
    row[UNREST] = size / count
    _recurrence(slope, seen, usual_s, row[RECURRENCE:RECURRENCE_LEFT])
    whole = _subtract_mean(slope, since)
    without_t = _subtract_mean(slope, until)
    left = _subtract_mean(slope, since)
    row[15], row[P_SHARE], row[LEFT_OVER] = left / whole, 1 - left / without_t, left / count
    _recurrence(slope, seen, usual_s, row[RECURRENCE_LEFT:COUNT])


@kernel
def _subtract_mean(slope: Floats, phase: Indices) -> float:
    """Subtract the mean at each phase but zero, and return the summed size from before."""
    total, count, size = np.zeros(LONGEST_T_WAVE), np.zeros(LONGEST_T_WAVE), TINY
    for i in range(len(slope)):
        total[phase[i]] += slope[i]
        count[phase[i]] += 1
        size += abs(slope[i])
    for i in range(len(slope)):
        if phase[i]:
            slope[i] -= total[phase[i]] / count[phase[i]]
    return size


@kernel
def _recurrence(slope: Floats, seen: Floats, usual_s: float, out: Floats) -> None:
    """Find the period of flutter at which the slope is most like itself."""
    limit = 0.0
    for value in slope:
        limit += abs(value)
    limit *= STEEPEST / (seen.sum() + 1)
    cut = np.empty(len(slope), np.float32)
    for i in range(len(slope)):
        cut[i] = min(max(slope[i], -limit), limit)
    alike = np.zeros(2 * LONGEST_FLUTTER + 2)
    for lag in range(SHORTEST_FLUTTER // 2, len(alike)):
        later, seen_later = cut[lag:], seen[lag:]
        product, power = np.float32(0), np.float32(0)
        for i in range(len(later)):
            product += cut[i] * later[i]
            power += cut[i] * cut[i] * seen_later[i] + later[i] * later[i] * seen[i]
        alike[lag] = 2 * product / (power + TINY)
    period = SHORTEST_FLUTTER + alike[SHORTEST_FLUTTER : LONGEST_FLUTTER + 1].argmax()
    out[0], out[1], out[2] = alike[period], period, alike[period // 2]
    out[3] = alike[2 * period - 1 : 2 * period + 2].max()
    out[4] = usual_s / STEP_S / period
