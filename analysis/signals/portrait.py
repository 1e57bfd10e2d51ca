"""The phase portrait: an ECG as the trajectory (z, dz/dt)."""

from functools import lru_cache

import numpy as np

from analysis.signals.arrays import Floats

# Differentiation is ill-posed; a Gaussian of this width (half power at 33 Hz) regularises it.
SMOOTHING_S = 0.004
# The Gaussian is cut off this many standard deviations from its centre.
KERNEL_REACH_SD = 3.5


@lru_cache(maxsize=32)
def gaussian_kernels(width_s: float, rate_hz: float) -> tuple[Floats, Floats]:
    """Return convolution kernels for the smoothed signal and for its derivative per second."""
    reach = max(1, round(KERNEL_REACH_SD * width_s * rate_hz))
    time_s = np.arange(-reach, reach + 1) / rate_hz
    bell = np.exp(-0.5 * (time_s / width_s) ** 2)
    return bell / bell.sum(), -time_s * bell / (time_s**2 * bell).sum()


def hold_ends(samples: Floats, count: int) -> Floats:
    """Return the samples with each end repeated: `np.pad`, less its cost on short arrays."""
    return np.concatenate([samples[:1].repeat(count), samples, samples[-1:].repeat(count)])


def trajectory(
    samples: Floats, rate_hz: float, smoothing_s: float = SMOOTHING_S
) -> tuple[Floats, Floats]:
    """Return z and its regularised derivative per second, each as long as `samples`.

    Gritsenko and Fainzilberg (2013), formula 8.
    """
    smooth, differentiate = gaussian_kernels(smoothing_s, rate_hz)
    padded = hold_ends(samples, len(smooth) // 2)
    return np.convolve(padded, smooth, "valid"), np.convolve(padded, differentiate, "valid")
