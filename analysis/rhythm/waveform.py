"""What a few seconds of one lead look like, in numbers that ignore gain and polarity.

The measures are those of shock advisory algorithms (compared by Amann, Tratnig and Unterkofler,
2005): where the power lies, how peaked the trace and its slope are, and how well it repeats.
"""

from functools import cache

import numpy as np
from scipy import fft, signal

from analysis.cleaning.resampling import WORKING_RATE_HZ
from analysis.signals.arrays import Floats
from analysis.signals.kernels import convolve, kernel

# Every third sample of this band is kept. A frame is about 3 s, and one starts every half second.
BAND_HZ = (1.0, 30.0)
FILTER_SAMPLES = 375
THINNING = 3
RATE_HZ = WORKING_RATE_HZ / THINNING
FRAME, HOP = 256, 40
FRAME_SAMPLES, HOP_SAMPLES = FRAME * THINNING, HOP * THINNING

EDGES_HZ = (0.0, 1.5, 2.5, 4.0, 6.0, 9.0, 13.0, 20.0, 42.0)
# The cycles of a ventricular rhythm, from 600 to 100 a minute, and those of slower beats.
FAST_S, SLOW_S = (0.1, 0.6), (0.6, 1.5)
# A trace that repeats after one cycle does so after two: the first peak this near the best wins.
FIRST_PEAK_SHARE = 0.8
# The trace is still where it is within these shares of its root mean square.
STILL_SHARES = (0.15, 0.5)
PARTS = 6

# The first columns of a description.
PERIOD_S, REGULARITY, PURITY = 0, 1, 2


def frame_count(sample_count: int) -> int:
    return max((sample_count - FRAME_SAMPLES) // HOP_SAMPLES + 1, 0)


def describe(samples: Floats, first: int, stop: int) -> Floats:
    """Return a row for each of these frames of a lead at the working rate."""
    start, end = first * HOP_SAMPLES, (stop - 1) * HOP_SAMPLES + FRAME_SAMPLES
    before = min(start, FILTER_SAMPLES)
    part = samples[start - before : end + FILTER_SAMPLES]
    band = convolve(part - part[0], _band_pass())[before : before + end - start : THINNING]
    frames = _standardised(band)
    power = np.abs(fft.rfft(frames * _taper())) ** 2
    # Padded, so that the correlation does not wrap round.
    products = fft.irfft(np.abs(fft.rfft(frames, 2 * FRAME)) ** 2)
    return _describe(frames, power, products)


@cache
def _band_pass() -> Floats:
    low, high = (signal.firwin(FILTER_SAMPLES, hz, fs=WORKING_RATE_HZ) for hz in BAND_HZ)
    return np.asarray(high - low)


@cache
def _taper() -> Floats:
    return np.asarray(signal.windows.tukey(FRAME, 0.5), np.float32)


@kernel
def _standardised(band: Floats) -> Floats:
    frames = np.empty(((len(band) - FRAME) // HOP + 1, FRAME), np.float32)
    for row in range(len(frames)):
        part = band[row * HOP : row * HOP + FRAME].astype(np.float64)
        frames[row] = (part - part.mean()) / (part.std() + 1e-30)
    return frames


@kernel
def _describe(frames: Floats, power: Floats, products: Floats) -> Floats:
    rows = np.empty((len(frames), 43), np.float32)
    lags = np.arange(round(SLOW_S[1] * RATE_HZ) + 2)
    for i in range(len(frames)):
        row, trace, own = rows[i], frames[i], products[i]
        slope = trace[1:] - trace[:-1]
        likeness = own[: len(lags)] / (FRAME - lags)
        row[PERIOD_S], row[REGULARITY], row[3], row[4] = _repetition(likeness)
        # The slope's correlation is the second difference of the trace's.
        of_slope = 2 * own[: len(lags)] - own[lags + 1] - own[np.abs(lags - 1)]
        row[5], row[6], row[7], row[8] = _repetition(of_slope / (FRAME - lags))
        row[PURITY] = _spectrum(power[i], row[9:21])
        _spread(trace, row[21:28])
        speed = _spread(slope, row[28:35])
        bend = _spread(slope[1:] - slope[:-1], row[35:42])
        row[42] = bend / (speed * speed + 1e-9)
    return rows


@kernel
def _repetition(products: Floats) -> tuple[float, float, float, float]:
    """Return the fast period, the correlation at it, the least before it and the best slow one."""
    first, middle = round(FAST_S[0] * RATE_HZ), round(FAST_S[1] * RATE_HZ)
    likeness = products / (products[0] + 1e-9)
    best, at = -1.0, middle
    for lag in range(middle, first - 1, -1):
        here = likeness[lag]
        is_peak = likeness[lag - 1] < here and here >= likeness[lag + 1]
        if is_peak and here > min(best, FIRST_PEAK_SHARE * best):
            best, at = max(best, here), lag
    before, here, after = likeness[at - 1], likeness[at], likeness[at + 1]
    shift = (after - before) / (2 * (2 * here - before - after) + 1e-9) if best > -1 else 0.0
    return (at + shift) / RATE_HZ, here, likeness[:at].min(), likeness[middle:].max()


@kernel
def _spectrum(power: Floats, out: Floats) -> float:
    """Write where the power lies, and return the share of it that is at the highest peak."""
    share, step_hz = power / (power.sum() + 1e-9), RATE_HZ / FRAME
    for band in range(len(EDGES_HZ) - 1):
        part = share[round(EDGES_HZ[band] / step_hz) : round(EDGES_HZ[band + 1] / step_hz)]
        out[band] = part.sum() ** 0.25
    peak = share.argmax()
    out[8] = np.log1p(peak)
    out[9] = np.log1p((share * np.arange(len(share))).sum())
    out[10] = np.sqrt((share * share).sum())
    out[11] = np.sqrt(share[: max(int(0.7 * peak), 1)].sum())
    return float(share[max(peak - 2, 0) : peak + 3].sum())


@kernel
def _spread(values: Floats, out: Floats) -> float:
    """Write how peaked, lopsided, still and steady the values are, and return their size."""
    size = np.sqrt((values * values).mean()) + 1e-9
    first = third = fourth = stiller = still = 0.0
    for value in values:
        z = value / size
        first, third, fourth = first + abs(z), third + z**3, fourth + z**4
        stiller += abs(z) < STILL_SHARES[0]
        still += abs(z) < STILL_SHARES[1]
    count = len(values)
    least, most = 1e30, 1e-9
    for part in range(PARTS):
        height = np.abs(values[part * count // PARTS : (part + 1) * count // PARTS]).max()
        least, most = min(least, height), max(most, height)
    out[0], out[1], out[2] = first / count, np.log1p(abs(third) / count), np.log1p(fourth / count)
    out[3], out[4], out[5], out[6] = stiller / count, still / count, least / most, np.log(size)
    return float(size)
