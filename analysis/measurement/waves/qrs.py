"""The bounds of the QRS complex, its Q wave and its delta wave."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from analysis.cycles.averaging import RATE_HZ
from analysis.measurement.waves.deflection import samples, smoothed
from analysis.signals.arrays import Floats

SMOOTHING_S = 0.008
# A median over this time takes out a pacing spike.
SPIKE_S = 0.01
# What is shorter than the first time is no complex, if a larger wave follows within the second.
SHORTEST_COMPLEX_S, AFTER_SPIKE_S = 0.064, 0.1
# The complex's height and speed are read within this time of the beat.
CORE_S = 0.06
# Each bound lies at most this far from the beat, and at least this far.
LONGEST_HALF_S = 0.2
SHORTEST_HALF_SAMPLES = 4
# A first deflection below this share of the complex is a ripple, not a wave.
LEAST_WAVE_SHARE = 0.04

# The complex's own motion is a geometric mean of its peak speed and its height over a usual rise
# time. Height weighs more, since a wide complex is slow and would lower the threshold with it.
SPEED_EXPONENT = 0.3
HEIGHT_EXPONENT = 0.7
RISE_TIME_S = 0.02
# The threshold of rest is at least these multiples of the noise and of the calmest motion found.
LEAST_OVER_NOISE = 2
LEAST_OVER_CALMEST = 1.3
# A Q wave lasts while it is deeper than this share of its depth.
Q_DEPTH_SHARE = 0.05
# The upstroke is timed between these shares of its height, over a foot at most this long before.
UPSTROKE_SHARES = (0.06, 0.55)
LONGEST_UPSTROKE_S = 0.07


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


_ONSET = _Side(
    direction=-1,
    slope_weight=1.0,
    bend_s=0.003,
    shares=np.geomspace(0.05, 0.22, 8),
    rest_s=0.012,
    lead_s=0.008,
)
_OFFSET = _Side(
    direction=1,
    slope_weight=0.8,
    bend_s=0.008,
    shares=np.geomspace(0.035, 0.16, 8),
    rest_s=0.02,
    lead_s=0.0,
)


def qrs_bounds(z: Floats, error: Floats, beat: int) -> tuple[int, int]:
    """Return the indices between which the point is in motion on the phase plane.

    Several leads, a row each, are one point in a space of as many planes.
    """
    z, error = np.atleast_2d(z), np.atleast_2d(error)
    z = np.array([ndimage.median_filter(lead, samples(SPIKE_S) | 1) for lead in z])
    onset, offset = _bounds_around(z, error, beat)
    if offset - onset < samples(SHORTEST_COMPLEX_S):
        # The beat may have been timed on a pacing spike, with the complex still to come.
        reach = np.linalg.norm(z - z[:, [onset]], axis=0)
        after = reach[offset : offset + samples(AFTER_SPIKE_S)]
        if after.max() > reach[onset:offset].max():
            return onset, _bounds_around(z, error, offset + int(after.argmax()))[1]
    return onset, offset


def _bounds_around(z: Floats, error: Floats, beat: int) -> tuple[int, int]:
    core = slice(beat - samples(CORE_S), beat + samples(CORE_S))
    dz = np.array(
        [[smoothed(lead, 0, len(lead), SMOOTHING_S)[1] for lead in leads] for leads in (z, error)]
    )
    speed, bend = (np.linalg.norm(v, axis=1) for v in (dz, RATE_HZ * np.gradient(dz, axis=-1)))
    height = np.linalg.norm(np.ptp(z[:, core], axis=1))

    def bound(side: _Side) -> int:
        motion, noise = np.hypot(side.slope_weight * speed, side.bend_s * bend)
        qrs_motion = (
            motion[core].max() ** SPEED_EXPONENT * (height / RISE_TIME_S) ** HEIGHT_EXPONENT
        )
        path = motion[beat :: side.direction][: samples(LONGEST_HALF_S)]
        spells = np.lib.stride_tricks.sliding_window_view(path, samples(side.rest_s))
        calmest = np.minimum.accumulate(spells.max(axis=1))
        limits = np.maximum(
            side.shares * qrs_motion,
            max(LEAST_OVER_NOISE * np.median(noise), LEAST_OVER_CALMEST * calmest[-1]),
        )
        # One threshold would jump by a whole small wave; the mean over several moves smoothly.
        steps = round((calmest > limits[:, None]).sum(axis=1).mean()) + samples(side.lead_s)
        return int(
            np.clip(beat + side.direction * max(steps, SHORTEST_HALF_SAMPLES), 1, z.shape[1] - 2)
        )

    return bound(_ONSET), bound(_OFFSET)


def q_wave(qrs: Floats) -> tuple[float, float]:
    """Return the amplitude and duration of a first deflection that points down, else zeros."""
    notable = np.flatnonzero(np.abs(qrs) > LEAST_WAVE_SHARE * np.ptp(qrs))
    if not len(notable) or qrs[notable[0]] > 0:
        return 0.0, 0.0
    back = np.flatnonzero(qrs[notable[0] :] >= 0)
    end = notable[0] + back[0] if len(back) else len(qrs)
    depth = qrs[:end].min()
    return float(depth), float((qrs[:end] < Q_DEPTH_SHARE * depth).sum() / RATE_HZ)


def upstroke_s(z: Floats, onset: int, offset: int) -> float:
    """Return how long the complex's first large wave takes over the lower half of its height.

    A delta wave draws this out. The search may pass `onset`, which a slow enough one precedes.
    """
    z = smoothed(ndimage.median_filter(z, samples(SPIKE_S) | 1), 0, len(z), SMOOTHING_S)[0]
    size = np.abs(z[onset : offset + 1])
    large = onset + int((size >= UPSTROKE_SHARES[1] * size.max()).argmax())
    wave = np.sign(z[large]) * z[: offset + 1]
    peak = large + int(wave[large:].argmax())
    first = max(large - samples(LONGEST_UPSTROKE_S), 0)
    limb = wave[first + int(wave[first : large + 1].argmin()) : peak + 1]
    start, end = (
        np.flatnonzero(limb - limb[0] <= share * (limb[-1] - limb[0]))[-1]
        for share in UPSTROKE_SHARES
    )
    return float(end - start) / RATE_HZ
