"""The waves of a cycle, and the cycles that start in the ventricles."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analysis.signals.arrays import Floats

Profile = Literal["gaussian", "cosine", "sech"]

# In widths. They make the other profiles about as wide as the Gaussian.
COSINE_REACH, SECH_SCALE = 2.6, 0.8
# Far from its centre, the square of cosh would overflow.
MAX_COSH_ARGUMENT = 30


def height_mv(profile: Profile, amplitude_mv: Floats | float, widths: Floats) -> Floats:
    """Return a wave's height this many widths from its centre."""
    if profile == "cosine":
        return amplitude_mv * np.cos(np.minimum(widths / COSINE_REACH, 1) * np.pi / 2) ** 2
    if profile == "sech":
        return amplitude_mv / np.cosh(np.minimum(SECH_SCALE * widths, MAX_COSH_ARGUMENT)) ** 2
    return amplitude_mv * np.exp(-0.5 * widths**2)


@dataclass(frozen=True)
class Wave:
    amplitude_mv: float
    centre_s: float
    width_before_s: float
    width_after_s: float
    profile: Profile = "gaussian"

    def at(self, time_s: Floats) -> Floats:
        offset = time_s - self.centre_s
        u = np.abs(offset) / np.where(offset < 0, self.width_before_s, self.width_after_s)
        return height_mv(self.profile, self.amplitude_mv, u)


@dataclass(frozen=True)
class Shape:
    """One cycle at 60 beats a minute. The default is a healthy lead I."""

    p: Wave = Wave(0.11, -0.165, 0.022, 0.020)
    q: Wave = Wave(-0.07, -0.026, 0.007, 0.006)
    r: Wave = Wave(1.0, 0.0, 0.010, 0.009)
    s: Wave = Wave(-0.18, 0.026, 0.007, 0.009)
    st: Wave = Wave(0.0, 0.090, 0.030, 0.060)
    t: Wave = Wave(0.28, 0.275, 0.054, 0.0324)

    @property
    def beta_t(self) -> float:
        """Both limbs share one profile, so their peak speeds are inverse to their widths."""
        return self.t.width_after_s / self.t.width_before_s

    def with_beta_t(self, beta_t: float) -> "Shape":
        """Return the shape with this symmetry and an unchanged T duration."""
        before_s = (self.t.width_before_s + self.t.width_after_s) / (1 + beta_t)
        t = replace(self.t, width_before_s=before_s, width_after_s=before_s * beta_t)
        return replace(self, t=t)

    @property
    def waves(self) -> tuple[Wave, ...]:
        return self.p, self.q, self.r, self.s, self.st, self.t

    def scaled(self, gains: tuple[float, ...]) -> "Shape":
        """Return the shape with a gain for each wave, from P to T."""
        pairs = zip(self.waves, gains, strict=True)
        return Shape(*(replace(w, amplitude_mv=gain * w.amplitude_mv) for w, gain in pairs))


VENTRICULAR = Shape(
    p=Wave(0.0, -0.165, 0.022, 0.020),
    q=Wave(0.0, -0.026, 0.007, 0.006),
    r=Wave(1.3, 0.0, 0.026, 0.022),
    s=Wave(-0.45, 0.065, 0.020, 0.030),
    t=Wave(-0.42, 0.270, 0.070, 0.045),
)
# From the right ventricle's apex: one broad, slurred wave, and a T wave of the other sign.
PACED = replace(
    VENTRICULAR,
    r=Wave(0.9, 0.0, 0.028, 0.034),
    s=Wave(0.0, 0.065, 0.020, 0.030),
    t=Wave(-0.3, 0.310, 0.070, 0.045),
)
