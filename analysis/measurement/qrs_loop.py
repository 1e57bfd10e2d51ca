"""α_QRS, the orientation of the QRS loop."""

import numpy as np
from numpy.typing import NDArray

from analysis.evidence import AveragedCycle, Point
from analysis.signals.arrays import Floats
from analysis.signals.kernels import sample_at

# Where each end of the axis is sought again, from the sample that was found first.
FINE_OFFSETS_SAMPLES = np.linspace(-1.5, 1.5, 49)
# A loop is round unless its longest chord is this share longer than its width in every direction
# that lies further off than this. Noise turns the chord of a round loop anywhere.
LEAST_LEAD_SHARE = 0.01
OTHER_DIRECTION_DEG = 30


def qrs_orientation(
    cycle: AveragedCycle, qrs_s: tuple[float, float], scale: tuple[float, float]
) -> tuple[float, tuple[Point, Point]] | tuple[None, None]:
    """Return α_QRS in degrees, from 0 up to 180, and the two points that give it.

    Gritsenko and Fainzilberg (2013) do not name the two points. These are the most distant two
    of the normalised QRS loop, and the angle turns from the z axis towards the dz/dt axis.
    A round loop has no orientation.
    """
    curves = (cycle.time_s, cycle.z, cycle.dz)

    def farthest(these: Floats, those: Floats) -> tuple[float, float]:
        at = np.concatenate([these, those])[None]
        plane = sample_at(cycle.z, at)[0] / scale[0] + 1j * sample_at(cycle.dz, at)[0] / scale[1]
        apart = np.abs(plane[: len(these), None] - plane[len(these) :])
        i, j = np.unravel_index(apart.argmax(), apart.shape)
        return float(these[i]), float(those[j])

    inside = (cycle.time_s >= qrs_s[0]) & (cycle.time_s <= qrs_s[1])
    loop = np.flatnonzero(inside).astype(float)
    a, b = farthest(loop, loop)
    # On a steep limb one sample is worth several degrees, so look between the samples too.
    ends = np.array([farthest(a + FINE_OFFSETS_SAMPLES, b + FINE_OFFSETS_SAMPLES)])
    first, second = (
        Point(*values) for values in np.array([sample_at(c, ends)[0] for c in curves]).T.tolist()
    )
    angle = np.arctan2((first.dz - second.dz) / scale[1], (first.z - second.z) / scale[0])
    if _is_round(cycle.z[inside] / scale[0] + 1j * cycle.dz[inside] / scale[1], angle):
        return None, None
    return float(np.degrees(angle) % 180), (first, second)


def _is_round(loop: NDArray[np.complexfloating], angle: float) -> bool:
    turns = np.radians([0, *range(OTHER_DIRECTION_DEG, 181 - OTHER_DIRECTION_DEG)])
    widths = np.ptp((loop[:, None] * np.exp(-1j * (angle + turns))).real, axis=0)
    return bool(widths[1:].max() > (1 - LEAST_LEAD_SHARE) * widths[0])
