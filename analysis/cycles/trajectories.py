"""Cutting the portrait into one trajectory for each beat."""

import numpy as np

from analysis.signals.arrays import Floats, Indices
from analysis.signals.beat_series import Beats, t_wave_end_s
from analysis.signals.kernels import convolve, kernel
from analysis.signals.portrait import SMOOTHING_S, gaussian_kernels

# A cycle starts this long before its beat, and stops this long before the next.
LEAD_IN_S = 0.22
NEXT_QRS_S = 0.1
# Points on each trajectory. They are spread evenly along it, so the Hausdorff distance
# measures shape and not where the samples happened to fall on the fast QRS loop.
POINTS = 96
# At a fast rate the lead-in is at most this share of the interval before.
LEAD_IN_SHARE = 0.3
# A cycle always holds its QRS complex, however soon the next beat comes.
SHORTEST_AFTER_S = 0.08
# A longer interval does not move the T wave's end any further.
LONGEST_INTERVAL_S = 1.5


def cycle_bounds(beats: Beats, length: int) -> Indices:
    """Return each cycle's first sample and the one past its last, clear of its neighbours."""
    time_s = beats.time_s
    before_s = np.diff(time_s, prepend=-np.inf)
    after_s = np.diff(time_s, append=np.inf)
    usual_s = np.minimum(np.maximum(before_s, after_s), LONGEST_INTERVAL_S)
    start_s = time_s - np.minimum(LEAD_IN_S, LEAD_IN_SHARE * before_s)
    stop_s = time_s + np.minimum(
        t_wave_end_s(usual_s), np.maximum(after_s - NEXT_QRS_S, SHORTEST_AFTER_S)
    )
    bounds = np.rint(np.column_stack([start_s, stop_s]) * beats.rate_hz).astype(np.int64)
    return np.clip(bounds, (0, 2), (length - 2, length))


def trajectories(
    samples: Floats, bounds: Indices, rate_hz: float, scale_by: Indices
) -> tuple[Floats, tuple[float, float]]:
    """Return the normalised trajectories, shaped (cycles, POINTS, 2), and the two scales.

    Gritsenko and Fainzilberg (2013), formula 15. Departure: the axes are scaled by the median
    span of the cycles `scale_by`, so that one artefact cannot squeeze all the others.
    """
    smooth, differentiate = gaussian_kernels(SMOOTHING_S, rate_hz)
    start = max(int(bounds.min()) - len(smooth), 0)
    part = samples[start : bounds.max() + len(smooth)]
    z, dz = convolve(part, smooth), convolve(part, differentiate)
    edges = np.minimum(bounds[scale_by] - start, len(part) - 1).ravel()
    z_span, dz_span = (
        float(np.median((np.maximum.reduceat(v, edges) - np.minimum.reduceat(v, edges))[::2]))
        or 1.0
        for v in (z, dz)
    )
    return _evenly_spaced(z / z_span, dz / dz_span, bounds - start), (z_span, dz_span)


@kernel
def _evenly_spaced(x: Floats, y: Floats, bounds: Indices) -> Floats:
    points = np.empty((len(bounds), POINTS, 2), np.float32)
    for cycle in range(len(bounds)):
        start, stop = bounds[cycle]
        travelled = np.zeros(stop - start)
        for i in range(1, stop - start):
            j = start + i
            travelled[i] = travelled[i - 1] + np.hypot(x[j] - x[j - 1], y[j] - y[j - 1]) + 1e-9
        i = 0
        for point in range(POINTS):
            goal = travelled[-1] * point / (POINTS - 1)
            while i < len(travelled) - 2 and travelled[i + 1] < goal:
                i += 1
            share = (goal - travelled[i]) / (travelled[i + 1] - travelled[i])
            j = start + i
            points[cycle, point, 0] = x[j] + share * (x[j + 1] - x[j])
            points[cycle, point, 1] = y[j] + share * (y[j + 1] - y[j])
    return points
