"""How irregular the intervals of a span are, and whether any pattern explains it.

Breathing changes the interval smoothly. Extrasystoles and block repeat a few lengths, and a few
pairs of lengths. Fibrillation does neither. All is in logarithms, so a difference is a share.
"""

import numpy as np

from analysis.rhythm.atria.spans import quantiles
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.kernels import kernel

# Intervals within these shares of each other count as alike, and as roughly alike.
ALIKE, ROUGHLY_ALIKE = 0.025, 0.07
LONGEST_LAG = 4
# With fewer intervals between conducted beats, as in bigeminy, all intervals are taken.
FEWEST_CONDUCTED = 5
# Keeps a ratio finite in a perfectly even rhythm.
TIMING_ERROR = 0.003
COUNT = 31


def interval_inputs(interval_s: Floats, not_conducted: Mask, spans: Indices) -> Floats:
    """Return a row for each span. An interval is NaN where it is unknown."""
    known = interval_s > 0
    conducted = known & ~not_conducted & ~np.roll(not_conducted, 1)
    return _inputs(np.log(np.where(known, interval_s, 1.0), dtype=float), known, conducted, spans)


@kernel
def _inputs(log_interval: Floats, known: Mask, conducted: Mask, spans: Indices) -> Floats:
    rows = np.zeros((len(spans), COUNT))
    for number in range(len(spans)):
        first, stop = spans[number, 0], spans[number, 1]
        taken = conducted if conducted[first:stop].sum() >= FEWEST_CONDUCTED else known
        x = log_interval[first:stop][taken[first:stop]]
        every = log_interval[first:stop][known[first:stop]]
        if len(x) > 2:
            row = rows[number]
            row[0] = len(x)
            _spread(x, row[1:8])
            _changes(x, row[8:22])
            _repeats(x, row[22:29])
            row[29], row[30] = _change(every, 2)[2], _change(every, 3)[2]
    return rows


@kernel
def _change(x: Floats, lag: int) -> tuple[float, float, float, float, float]:
    change = np.empty(max(len(x) - lag, 0))
    for i in range(len(change)):
        change[i] = abs(x[i + lag] - x[i])
    return quantiles(change)


@kernel
def _spread(x: Floats, out: Floats) -> None:
    least, low, median, high, most = quantiles(x)
    out[0], out[1], out[2], out[3] = median, high - low, most - least, least
    out[4] = (high - low) / (most - least + TIMING_ERROR)
    out[5] = (most + least - 2 * median) / (most - least + TIMING_ERROR)
    # What is left of the spread when the intervals are parted into short and long ones.
    middle, apart = (least + most) / 2, np.empty(len(x))
    short, long = quantiles(x[x <= middle])[2], quantiles(x[x > middle])[2]
    for i in range(len(x)):
        apart[i] = min(abs(x[i] - short), abs(x[i] - long))
    out[6] = quantiles(apart)[2] / (most - least + TIMING_ERROR)


@kernel
def _changes(x: Floats, out: Floats) -> None:
    _, low, median, high, most = _change(x, 1)
    out[0], out[1], out[2], out[3] = low, median, most, low / (high + TIMING_ERROR)
    out[4], out[5] = low, median
    for lag in range(2, min(LONGEST_LAG, len(x) // 2) + 1):
        _, low, at_lag, _, _ = _change(x, lag)
        out[4], out[5] = min(out[4], low), min(out[5], at_lag)
        out[4 + lag] = at_lag / (median + TIMING_ERROR)
    bend, mean = np.empty(len(x) - 2), x.sum() / len(x)
    power = TIMING_ERROR**2
    for i in range(len(bend)):
        a, b, c = x[i] - mean, x[i + 1] - mean, x[i + 2] - mean
        bend[i] = abs(a - 2 * b + c)
        power += (a * a + b * b + c * c) / 3
        out[9] += (a + c) * b / 2
        out[10] += a * c
        out[11] += ((b - a) * (c - b) < 0) / len(bend)
    out[9], out[10] = out[9] / power, out[10] / power
    _, out[12], out[13], _, _ = quantiles(bend)


@kernel
def _repeats(x: Floats, out: Floats) -> None:
    """How often an interval, and a pair of them, comes again: the parts of sample entropy."""
    count = len(x) - 1
    nearest, share = np.ones(count), 1 / (count * (count - 1))
    for i in range(count):
        alike = 0
        for j in range(count):
            if i != j:
                one = abs(x[i] - x[j])
                pair = max(one, abs(x[i + 1] - x[j + 1]))
                nearest[i] = min(nearest[i], pair)
                alike += one < ALIKE
                out[0] += share * (pair < ALIKE)
                out[1] += share * (pair < ROUGHLY_ALIKE)
        out[2] += share * alike
        out[3] = max(out[3], alike / count)
    _, low, median, high, _ = quantiles(nearest)
    # Points scattered over a plane lie closer by the root of their number.
    out[4], out[5], out[6] = low * count**0.5, median * count**0.5, high * count**0.5
