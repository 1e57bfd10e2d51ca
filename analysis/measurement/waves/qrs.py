"""The bounds of the QRS complex, and its Q wave."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.cycles.averaging import RATE_HZ
from analysis.measurement.waves.deflection import samples
from analysis.signals.arrays import Floats
from analysis.signals.portrait import trajectory

SMOOTHING_S = 0.008
# A median over this time takes out a pacing spike.
SPIKE_S = 0.01
CORE_S = 0.06
LONGEST_HALF_S = 0.2
# A first deflection below this share of the complex is a ripple, not a wave.
NOTABLE = 0.04


@dataclass(frozen=True)
class _Side:
    direction: int
    # How much slope and bend count as motion. The bend keeps the tips of Q and S from passing
    # for rest, and tells the end of S from a sloping ST segment.
    slope_weight: float
    bend_s: float
    # Rest is motion below these shares of the complex's own, for this long.
    shares: Floats
    rest_s: float
    # Cardiologists mark the first departure from the line, a little before it shows as motion.
    lead_s: float


_ONSET = _Side(-1, 1.0, 0.003, np.geomspace(0.05, 0.22, 8), 0.012, 0.008)
_OFFSET = _Side(1, 0.8, 0.008, np.geomspace(0.035, 0.16, 8), 0.02, 0.0)


def qrs_bounds(z: Floats, error: Floats, beat: int) -> tuple[int, int]:
    """Return the indices between which the point is in motion on the phase plane."""
    z = ndimage.median_filter(z, samples(SPIKE_S) | 1)
    core = slice(beat - samples(CORE_S), beat + samples(CORE_S))
    dz = np.array([trajectory(values, RATE_HZ, SMOOTHING_S)[1] for values in (z, error)])
    bend = RATE_HZ * np.gradient(dz, axis=1)

    def bound(side: _Side) -> int:
        motion, noise = np.hypot(side.slope_weight * dz, side.bend_s * bend)
        # Mostly its height, since a wide complex is slow and would lower the bar with it.
        own = motion[core].max() ** 0.3 * (np.ptp(z[core]) / 0.02) ** 0.7
        path = motion[beat :: side.direction][: samples(LONGEST_HALF_S)]
        spells = np.lib.stride_tricks.sliding_window_view(path, samples(side.rest_s))
        calmest = np.minimum.accumulate(spells.max(axis=1))
        limits = np.maximum(side.shares * own, max(2 * np.median(noise), 1.3 * calmest[-1]))
        # One threshold would jump by a whole small wave; the mean over several moves smoothly.
        steps = round((calmest > limits[:, None]).sum(axis=1).mean()) + samples(side.lead_s)
        return int(np.clip(beat + side.direction * max(steps, 4), 1, len(z) - 2))

    return bound(_ONSET), bound(_OFFSET)


def q_wave(qrs: Floats) -> tuple[float, float]:
    """Return the amplitude and duration of a first deflection that points down, else zeros."""
    notable = np.flatnonzero(np.abs(qrs) > NOTABLE * np.ptp(qrs))
    if not len(notable) or qrs[notable[0]] > 0:
        return 0.0, 0.0
    back = np.flatnonzero(qrs[notable[0] :] >= 0)
    end = notable[0] + back[0] if len(back) else len(qrs)
    depth = qrs[:end].min()
    return float(depth), float((qrs[:end] < 0.05 * depth).sum() / RATE_HZ)
