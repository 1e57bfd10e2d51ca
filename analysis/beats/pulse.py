"""What both detectors start from: the QRS band, and the peaks and levels of a pulse signal."""

from functools import lru_cache

import numpy as np
from scipy import ndimage, signal

from analysis.signals.arrays import Floats, Indices
from analysis.signals.kernels import convolve, kernel, running_rank

# Narrower than the 2-30 Hz of Bodin and others (2017), to shed T waves and electrode motion.
QRS_BAND_HZ = (6.0, 25.0)
FILTER_LENGTH_S = 0.24
# The ventricles cannot fire twice within this time.
REFRACTORY_S = 0.19
# A pulse is one peak, whatever ripples it has within this reach.
PEAK_REACH_S = 0.08

# The band ends below this share of the sampling rate, clear of the Nyquist frequency.
HIGHEST_BAND_SHARE = 0.45
# The beat level is read in blocks. Two seconds of them hold a beat at any rate above 30,
# and the median over about eight seconds ignores an artefact.
LEVEL_BLOCK_S = 0.5
MAXIMUM_BLOCKS = 4
MEDIAN_BLOCKS = 17


def qrs_band(samples: Floats, rate_hz: float) -> Floats:
    """Return the part of the signal in which QRS complexes stand out."""
    return convolve(samples, _band_pass(rate_hz))


@lru_cache(maxsize=16)
def _band_pass(rate_hz: float) -> Floats:
    length = round(FILTER_LENGTH_S * rate_hz) | 1
    band = (QRS_BAND_HZ[0], min(QRS_BAND_HZ[1], HIGHEST_BAND_SHARE * rate_hz))
    taps = signal.firwin(length, band, pass_zero=False, window="hann", fs=rate_hz)
    # So short a filter leaks the offset, which may be many times the signal.
    window = signal.windows.hann(length)
    return taps - taps.sum() * window / window.sum()


def peaks(pulse: Floats, rate_hz: float) -> Indices:
    """Return the samples that top everything within PEAK_REACH_S."""
    return _peaks(pulse, int(PEAK_REACH_S * rate_hz))


@kernel
def _peaks(pulse: Floats, reach: int) -> Indices:
    found = np.empty(len(pulse) // (reach + 1) + 1, np.int64)
    count, i = 0, 1
    while i < len(pulse) - 1:
        ahead, stop = i + 1, min(len(pulse), i + reach + 1)
        while ahead < stop and pulse[ahead] <= pulse[i]:
            ahead += 1
        if ahead == stop:
            behind, start = i - 1, max(0, i - reach)
            while behind >= start and pulse[behind] < pulse[i]:
                behind -= 1
            if behind < start:
                found[count] = i
                count += 1
        i = ahead
    return found[:count]


def beat_level(pulse: Floats, at: Indices, rate_hz: float) -> Floats:
    """Return the height that a beat's pulse usually has around the given samples."""
    block = max(1, round(LEVEL_BLOCK_S * rate_hz))
    starts = np.arange(0, len(pulse), block)
    tallest = ndimage.maximum_filter1d(np.maximum.reduceat(pulse, starts), MAXIMUM_BLOCKS)
    level = running_rank(tallest, MEDIAN_BLOCKS, MEDIAN_BLOCKS // 2)
    return np.interp(at, starts + block / 2, level)
