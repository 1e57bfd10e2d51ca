"""The onsets and ends that all leads share."""

import numpy as np

from analysis.cycles.averaging import Average
from analysis.measurement import waves
from analysis.measurement.waves import Marks
from analysis.measurement.waves.deflection import samples
from analysis.measurement.waves.qrs import qrs_bounds
from analysis.options import Corrections
from analysis.signals.arrays import Floats

# The P wave's direction is sought up to this long before the QRS complex, and no further back
# than the second.
P_SEARCH_S = (0.02, 0.28)
# The T wave's is sought from this long after it.
T_SEARCH_FROM_S = 0.06


def shared_marks(averages: list[Average], corrections: Corrections, *, fibrillating: bool) -> Marks:
    """Bound the QRS complex by the motion of all leads, and P and T each along its own axis.

    Along its axis a wave is as large as it can be made, and its noise is no greater than one
    lead's. The bounds found there are steadier than the earliest and latest of twelve.
    """
    first = averages[0]
    z, error = np.array([each.z for each in averages]), np.array([each.error for each in averages])
    onset, offset = waves.marked(first, corrections.qrs_bounds_s) or qrs_bounds(
        z, error, first.beat
    )
    z = z - np.array([[waves.pq_level(lead, onset)] for lead in z])
    span = float(np.ptp(z[:, onset : offset + 1], axis=1).max())

    start = max(waves.previous_t_end(first), onset - samples(P_SEARCH_S[1]), 0)
    start = min(start, max(onset - samples(0.13), 0))
    axis = _axis(z[:, start : max(onset - samples(P_SEARCH_S[0]), start + 2)])
    p = waves.p_wave_in(
        axis @ z, axis @ error, first, onset, span, corrections, fibrillating=fibrillating
    )
    end = waves.t_search_end(first, offset, p)
    axis = _axis(z[:, min(offset + samples(T_SEARCH_FROM_S), end - 2) : end])
    t = waves.t_wave_in(axis @ z, axis @ error, first, offset, span, corrections, p)
    return Marks(onset, offset, p, t)


def _axis(part: Floats) -> Floats:
    """Return the unit weights of the leads that show the wave in this part largest, and upright."""
    wave = part - np.linspace(part[:, 0], part[:, -1], part.shape[1], axis=1)
    axis = np.linalg.eigh(wave @ wave.T)[1][:, -1]
    along = axis @ wave
    return np.asarray(axis if along.max() >= -along.min() else -axis)
