"""The locally adaptive filter.

Bodin, Polosin and Kramm (2017): the TP segment holds only noise, and its level and robust
kurtosis choose the filter for the cycles around it. Departures: the segments of three cycles are
pooled to reach the paper's hundred samples; and as percentiles are blind to rare impulses, one
sample far outside the rest also calls for the rank filter.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import ndimage, signal

from analysis.signals.arrays import Floats
from analysis.signals.beat_series import Beats, t_wave_end_s
from analysis.signals.kernels import convolve
from analysis.signals.runs import runs

# From the beat. TP vanishes at high rates; then the stretch around PQ has to serve.
TP_SEGMENT_S = (-0.40, -0.26)
PQ_SEGMENT_S = (-0.20, -0.06)
# Flat over the band of the P and T waves, so that it leaves their slopes alone.
LOW_PASS_HZ = 26.0
# The share of the QRS height at which noise calls for the whole of the linear filter.
LOUD_NOISE_SHARE = 0.01
# Gaussian noise has a robust kurtosis of 0.26.
HEAVY_TAILED_KURTOSIS = 0.19
# One sample this many noise levels from zero is an impulse.
IMPULSE_IN_LEVELS = 6.0
# The width of the median filter that takes impulses out.
RANK_WINDOW_S = 0.028
# The QRS complex is left as it is within the first time of its beat, fading out by the second.
QRS_GUARD_S = (0.06, 0.09)

# The QRS height is the span within this time of the beat.
QRS_REACH_S = 0.05
# An impulse below this share of the QRS height does not call for the rank filter.
LEAST_IMPULSE_SHARE = 0.02
# Impulses fall on the waves too, where the estimate cannot see them: cover the neighbours.
IMPULSE_REACH_BEATS = 3
# The rank filter changes only samples this many noise levels from the running median.
SPIKE_IN_LEVELS = 4
# The TP segment still serves when it starts this long before the T wave has ended.
T_OVERLAP_S = 0.05
# The interquartile range of Gaussian noise, in standard deviations.
GAUSSIAN_IQR_SD = 1.349
# The design of the low-pass filter.
FILTER_LENGTH_S = 0.12
KAISER_BETA = 5


@dataclass(frozen=True, eq=False)
class NoiseEstimate:
    """One value for each beat."""

    # The standard deviation of what lies above LOW_PASS_HZ, less any impulses.
    level: Floats
    robust_kurtosis: Floats
    # The largest excursion, in levels.
    crest: Floats


def robust_kurtosis(noise: Floats) -> Floats:
    """Return (X75 − X25) / (2 (X90 − X10)) along the last axis: Bodin and others, formula 1."""
    x10, x25, x75, x90 = _percentiles(noise, (10, 25, 75, 90))
    return (x75 - x25) / (2 * (x90 - x10) + 1e-30)


def suppress_noise(samples: Floats, beats: Beats) -> tuple[Floats, NoiseEstimate]:
    """Filter each stretch as it needs, in place. Return the signal and the noise in it."""
    at = np.rint(beats.position).astype(np.int64)
    high_band = convolve(samples, _high_pass(beats.rate_hz))
    noise = _estimate(high_band, beats)
    outside_qrs = _outside_qrs(len(samples), beats)

    impulsive = (noise.robust_kurtosis < HEAVY_TAILED_KURTOSIS) | (noise.crest > IMPULSE_IN_LEVELS)
    reach = round(QRS_REACH_S * beats.rate_hz)
    height = np.ptp(samples.take(at[:, None] + np.arange(-reach, reach + 1), mode="clip"), axis=1)
    impulsive &= noise.crest * noise.level > LEAST_IMPULSE_SHARE * height
    edges = np.concatenate([[0], (at[1:] + at[:-1]) // 2, [len(samples)]])
    for first, stop in runs(ndimage.binary_dilation(impulsive, iterations=IMPULSE_REACH_BEATS)):
        part = slice(edges[first], edges[stop])
        excess = samples[part] - ndimage.median_filter(
            samples[part], round(RANK_WINDOW_S * beats.rate_hz) | 1, mode="nearest"
        )
        spikes = np.abs(excess) > np.median(
            SPIKE_IN_LEVELS * noise.level[first:stop] + LOUD_NOISE_SHARE * height[first:stop]
        )
        samples[part] -= excess * spikes * outside_qrs[part]
    if impulsive.any():
        del high_band
        high_band = convolve(samples, _high_pass(beats.rate_hz))

    # The strength changes only at the beats, where the guard holds it at zero: no step shows.
    strength = np.minimum(noise.level / (LOUD_NOISE_SHARE * height + 1e-30), 1).astype(np.float32)
    high_band *= outside_qrs
    del outside_qrs
    high_band *= np.repeat(
        np.append(strength, strength[-1]), np.diff(at, prepend=0, append=len(high_band))
    )
    samples -= high_band
    return samples, noise


def _estimate(high_band: Floats, beats: Beats) -> NoiseEstimate:
    interval_s = np.nan_to_num(beats.interval_s, nan=1.0)
    has_tp = interval_s + TP_SEGMENT_S[0] > t_wave_end_s(interval_s) - T_OVERLAP_S
    start = beats.position + np.where(has_tp, TP_SEGMENT_S[0], PQ_SEGMENT_S[0]) * beats.rate_hz
    length = round((TP_SEGMENT_S[1] - TP_SEGMENT_S[0]) * beats.rate_hz)
    own = high_band.take(start.astype(np.int64)[:, None] + np.arange(length), mode="clip")
    neighbours = np.arange(len(own))[:, None] + (-1, 0, 1)
    pooled = own.take(neighbours, axis=0, mode="clip").reshape(len(own), -1)
    x25, x75 = _percentiles(pooled, (25, 75))
    level = (x75 - x25) / GAUSSIAN_IQR_SD
    return NoiseEstimate(level, robust_kurtosis(pooled), np.abs(own).max(axis=1) / (level + 1e-30))


def _percentiles(values: Floats, percents: tuple[int, ...]) -> list[Floats]:
    ranked = np.sort(values, axis=-1)
    return [ranked[..., round(percent / 100 * (ranked.shape[-1] - 1))] for percent in percents]


def _outside_qrs(length: int, beats: Beats) -> Floats:
    """Return 0 on each QRS complex and 1 between them, with a gradual change."""
    reach = round(QRS_GUARD_S[1] * beats.rate_hz)
    offsets = np.arange(-reach, reach + 1)
    share = np.ones(length, np.float32)
    around = np.rint(beats.position).astype(np.int64)[:, None] + offsets
    share.put(around, np.interp(np.abs(offsets) / beats.rate_hz, QRS_GUARD_S, (0, 1)), mode="clip")
    return share


@lru_cache(maxsize=16)
def _high_pass(rate_hz: float) -> Floats:
    """Return the taps that leave what the linear filter takes away."""
    length = round(FILTER_LENGTH_S * rate_hz) | 1
    low_pass = signal.firwin(length, LOW_PASS_HZ, window=("kaiser", KAISER_BETA), fs=rate_hz)
    return signal.unit_impulse(length, "mid") - low_pass
