"""The compiler settings of the numeric kernels, and those that several stages share."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np

from analysis.signals.arrays import Floats
from analysis.signals.portrait import hold_ends

Function = TypeVar("Function", bound=Callable[..., Any])

# A block of this length fits the processor's cache.
BLOCK_SAMPLES = 2048


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk and release the GIL. Inputs must be finite."""
    compile_ = partial(numba.njit, nogil=True, fastmath=True, error_model="numpy")
    try:
        return cast(Function, compile_(cache=True)(function))
    except RuntimeError:
        # Neither the package's folder nor the user's cache can be written: compile at each start.
        return cast(Function, compile_()(function))


def convolve(samples: Floats, taps: Floats) -> Floats:
    """Filter with centred taps, so with no phase shift, as float32. The ends are held level."""
    padded = hold_ends(samples.astype(np.float32, copy=False), len(taps) // 2)
    return _correlate(padded, np.ascontiguousarray(taps[::-1], np.float32))


@kernel
def _correlate(padded: Floats, taps: Floats) -> Floats:
    # Four taps at a time, over blocks that fit the cache: this order vectorises, NumPy's does not.
    out = np.zeros(len(padded) - len(taps) + 1, np.float32)
    in_fours = len(taps) - len(taps) % 4
    for start in range(0, len(out), BLOCK_SAMPLES):
        block = out[start : start + BLOCK_SAMPLES]
        for k in range(0, in_fours, 4):
            x, (a, b, c, d) = padded[start + k :], taps[k : k + 4]
            for i in range(len(block)):
                block[i] += a * x[i] + b * x[i + 1] + c * x[i + 2] + d * x[i + 3]
        for k in range(in_fours, len(taps)):
            x, a = padded[start + k :], taps[k]
            for i in range(len(block)):
                block[i] += a * x[i]
    return out


def sample_at(samples: Floats, positions: Floats) -> Floats:
    """Return the signal at fractional positions, a row a cycle; of several leads, for each."""
    if samples.ndim > 1:
        return np.array([sample_at(lead, positions) for lead in samples])
    return sample_with_slope(samples, positions)[0]


@kernel
def sample_with_slope(samples: Floats, positions: Floats) -> tuple[Floats, Floats]:
    """Return the signal and its change per sample, by Catmull-Rom interpolation."""
    values, slopes = np.empty(positions.shape, np.float32), np.empty(positions.shape, np.float32)
    last = len(samples) - 1
    for row in range(positions.shape[0]):
        for column in range(positions.shape[1]):
            position = min(max(positions[row, column], 0.0), last)
            i = int(position)
            t = position - i
            a, b = samples[max(i - 1, 0)], samples[i]
            c, d = samples[min(i + 1, last)], samples[min(i + 2, last)]
            square, cube = 2 * a - 5 * b + 4 * c - d, 3 * (b - c) + d - a
            values[row, column] = b + 0.5 * t * (c - a + t * (square + t * cube))
            slopes[row, column] = 0.5 * (c - a + t * (2 * square + 3 * t * cube))
    return values, slopes


@kernel
def running_rank(values: Floats, count: int, rank: int) -> Floats:
    """Return the `rank`-th least of the `count` values around each one, mirrored at the ends.

    This is SciPy's `rank_filter`, whose set-up alone costs more than this on a minute of beats.
    """
    period = max(2 * len(values) - 2, 1)
    padded = np.empty(len(values) + count, np.float64)
    for i in range(len(padded)):
        at = i - count // 2
        if not 0 <= at < len(values):
            at = min(at % period, period - at % period)
        padded[i] = values[at]
    window, out = np.empty(count), np.empty(len(values))
    for i in range(len(padded) - 1):
        # The value that leaves gives its place in the sorted window to the one that enters.
        place = min(i, count - 1)
        if i >= count:
            place = 0
            for value in window:
                place += value < padded[i - count]
            while place < count - 1 and window[place + 1] < padded[i]:
                window[place] = window[place + 1]
                place += 1
        while place > 0 and window[place - 1] > padded[i]:
            window[place] = window[place - 1]
            place -= 1
        window[place] = padded[i]
        if i >= count - 1:
            out[i - count + 1] = window[rank]
    return out
