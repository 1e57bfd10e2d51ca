"""β_T, the symmetry of the T wave, with its interval."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from analysis.cycles.averaging import RATE_HZ, Average
from analysis.evidence import Point
from analysis.measurement.repeat_error import Interval, with_repeat_error
from analysis.measurement.waves import Waves
from analysis.measurement.waves.deflection import Deflection, smoothed
from analysis.signals.arrays import Floats, Indices

# The leading limb is sought from this long after the QRS complex, clear of the S wave's tail.
AFTER_QRS_S = 0.03
LONGEST_LIMB_S = 0.16
# A limb's speed is fitted over this many of its own widths to either side: the first for a clean
# wave, the second for one whose β_T scatters by NOISY_SCATTER or more.
REACH_IN_WIDTHS = (0.9, 1.45)
NOISY_SCATTER = 0.025
RESAMPLES = 200
# Resampling sees neither the error of matching the cycles nor what the fit rounds off. These
# allow for both, and were set so that the interval holds the truth on synthetic ECGs.
MATCHING_ALLOWANCE = 1.1
FIT_ALLOWANCE = 0.02

# The smoothing of z and of dz/dt, on which the limbs are first found.
Z_SMOOTHING_S = 0.008
DZ_SMOOTHING_S = 0.012
# A shorter limb cannot be told from its neighbour.
SHORTEST_LIMB_SAMPLES = 8
# A limb ends once it has fallen by the first share of the wave's size and slowed to the second
# share of its peak speed, or has come the third share of the way to the baseline.
LEAST_DROP_SHARE = 0.5
EASED_SPEED_SHARE = 0.7
NEAR_BASELINE_SHARE = 0.8
# The peak speed is sought this far to either side of the steepest sample.
CENTRE_REACH_SAMPLES = 4
# A Gaussian limb's width is this multiple of its height over its peak speed, kept within limits.
GAUSSIAN_WIDTH_RATIO = 0.6
LIMB_WIDTH_SAMPLES = (6, 45)
# The upper end of a two-sided 95 % interval.
UPPER_QUANTILE = 0.975
# Noise that sets the ends of the interval further apart than this factor leaves nothing of β_T.
WIDEST_INTERVAL_RATIO = 2.0

# Why a β_T is missing.
NO_T_WAVE = "The next beat follows too soon for a T wave to be told apart."
NOT_ONE_PEAK = "The T wave is {t_wave}, so it has no two limbs to compare."
NO_LIMB = "One limb of the T wave cannot be told from its neighbour."
TOO_NOISY = "The T wave is too small for the noise on it."


@dataclass(frozen=True)
class Symmetry:
    beta_t: float
    # 95 %, for the noise within this recording alone.
    noise_interval: Interval
    leading: Point
    trailing: Point

    @property
    def interval(self) -> Interval:
        """95 %, for a second recording too."""
        return with_repeat_error(self.beta_t, self.noise_interval)


@dataclass(frozen=True, eq=False)
class _Limb:
    # The samples around its steepest one.
    centres: Indices
    # The sign of dz/dt on it.
    way: int
    rough_speed: float


def usable_symmetry(average: Average, waves: Waves) -> tuple[Symmetry | None, str | None]:
    """Return the symmetry, or else why there is none."""
    if waves.t_wave is None:
        return None, NO_T_WAVE
    if waves.t is None or waves.t_wave in ("flat", "biphasic"):
        return None, NOT_ONE_PEAK.format(t_wave=waves.t_wave)
    if (symmetry := t_wave_symmetry(average, waves.t)) is None:
        return None, NO_LIMB
    low, high = symmetry.noise_interval
    return (None, TOO_NOISY) if high > WIDEST_INTERVAL_RATIO * low else (symmetry, None)


def t_wave_symmetry(average: Average, wave: Deflection) -> Symmetry | None:
    """Return β_T: peak speed on the T wave's leading limb over that on its trailing limb.

    Gritsenko and Fainzilberg (2013). Departure: the highest sample of a noisy speed reads high,
    and a fixed filter slows the steep limb more than the gentle one. So each peak is read off a
    parabola, fitted over a stretch in proportion to that limb's own width: what the fit rounds
    off then cancels in the ratio.
    """
    z = smoothed(average.z, wave.start, wave.stop, Z_SMOOTHING_S)[0]
    dz = smoothed(average.weights @ average.dz_rows, wave.start, wave.stop, DZ_SMOOTHING_S)[0]
    leading, trailing = _limb(z, dz, wave, -1), _limb(z, dz, wave, 1)
    if leading is None or trailing is None:
        return None

    # The first row is the average itself; the others resample its cycles.
    count = len(average.weights)
    mixes = _draws(count) * average.weights
    mixes /= mixes.sum(axis=1, keepdims=True)
    limbs, speeds = (leading, trailing), [leading.rough_speed, trailing.rough_speed]
    reach, (narrowest, widest) = REACH_IN_WIDTHS[1], LIMB_WIDTH_SAMPLES
    for _ in range(2):
        widths = [
            min(max(GAUSSIAN_WIDTH_RATIO * wave.size / speed * RATE_HZ, narrowest), widest)
            for speed in speeds
        ]
        fits = [
            mixes @ _fitted_speeds(average.dz_rows, limb, reach * width, wave)
            for limb, width in zip(limbs, widths, strict=True)
        ]
        peaks = np.array([fit.max(axis=1) for fit in fits])
        if (peaks[:, 0] <= 0).any():
            return None
        speeds = peaks[:, 0].tolist()
        log_beta = -np.diff(np.log(np.maximum(peaks, 1e-3 * peaks[:, :1])), axis=0)[0]
        scatter = log_beta[1:].std() * np.sqrt(count / (count - 1))
        used, reach = reach, float(np.interp(scatter, (0, NOISY_SCATTER), REACH_IN_WIDTHS))

    margin = np.hypot(
        MATCHING_ALLOWANCE * scatter * special.stdtrit(count - 1, UPPER_QUANTILE),
        FIT_ALLOWANCE * used,
    )
    low, beta_t, high = np.exp(log_beta[0] + np.array([-margin, 0, margin])).round(3).tolist()
    first, second = (
        Point(float(average.time_s[at]), float(z[at]), limb.way * speed)
        for limb, fit, speed in zip(limbs, fits, speeds, strict=True)
        for at in [limb.centres[fit[0].argmax()]]
    )
    return Symmetry(beta_t, (low, high), first, second)


def _limb(z: Floats, dz: Floats, wave: Deflection, direction: int) -> _Limb | None:
    """Walk down from the peak, until the limb eases off or has nearly reached the baseline."""
    end = wave.start + round(AFTER_QRS_S * RATE_HZ) if direction < 0 else wave.stop
    steps = np.arange(wave.peak, end, direction)[: round(LONGEST_LIMB_S * RATE_HZ)]
    if len(steps) < SHORTEST_LIMB_SAMPLES:
        return None
    way = -direction * wave.sign
    speed, drop = way * dz[steps], wave.sign * (z[wave.peak] - z[steps])
    eased = speed < EASED_SPEED_SHARE * np.maximum.accumulate(speed)
    over = (drop > LEAST_DROP_SHARE * wave.size) & (
        eased | (drop > NEAR_BASELINE_SHARE * wave.sign * z[wave.peak])
    )
    steepest = int(speed[: over.argmax() + 1 if over.any() else None].argmax())
    if speed[steepest] <= 0:
        return None
    centres = steps[max(steepest - CENTRE_REACH_SAMPLES, 0) : steepest + CENTRE_REACH_SAMPLES + 1]
    return _Limb(centres, way, float(speed[steepest]))


def _fitted_speeds(dz_rows: Floats, limb: _Limb, reach: float, wave: Deflection) -> Floats:
    """Return each cycle's speed at each centre, from a parabola fitted within `reach` of it."""
    first = max(int(limb.centres.min() - reach), wave.start)
    near = np.arange(first, min(int(limb.centres.max() + reach), wave.stop) + 1)
    u = (near - limb.centres[:, None]) / reach
    powers = np.stack([np.ones_like(u), u, u * u], axis=1)
    weighted = np.maximum(1 - u * u, 0)[:, None] * powers
    taps = np.linalg.inv(weighted @ powers.swapaxes(1, 2))[:, :1] @ weighted
    return limb.way * (dz_rows[:, near] @ taps[:, 0].T)


@lru_cache(maxsize=256)
def _draws(count: int) -> Floats:
    """Return how often each cycle is drawn. A fixed seed makes the interval repeatable."""
    draws = np.random.default_rng(count).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    return np.vstack([np.ones(count), draws])
