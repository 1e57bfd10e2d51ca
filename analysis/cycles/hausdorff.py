"""Exact Hausdorff distances between trajectories.

Gritsenko and Fainzilberg (2013), formula 16.
"""

import numpy as np

from analysis.signals.arrays import Floats
from analysis.signals.kernels import kernel

# The first bound on a point's distance looks this many points to either side of its own phase.
PHASE_SLACK_POINTS = 2
# The bits of the largest float32.
LARGEST_BITS = 0x7F7FFFFF


def hausdorff_matrix(trajectories: Floats, columns: int | None = None) -> Floats:
    """Return the distance between every two of the trajectories, shaped (cycles, points, 2).

    With `columns`, only the distances to so many of the first.
    """
    x, y = np.ascontiguousarray(np.moveaxis(trajectories, 2, 0), np.float32)
    return _matrix(x, y, columns or len(x))


@kernel
def _matrix(x: Floats, y: Floats, columns: int) -> Floats:
    cycles, points = x.shape
    matrix = np.zeros((cycles, columns), np.float32)
    # Squared distances are not negative, so their bits order as integers do. Integer minima
    # and maxima vectorise, and those of floats do not.
    bound_bits = np.empty(2 * points, np.int32)
    for a in range(cycles):
        for b in range(min(a, columns)):
            # A point is no farther from the other cycle than from its points of like phase.
            bound_bits[:] = LARGEST_BITS
            for shift in range(-PHASE_SLACK_POINTS, PHASE_SLACK_POINTS + 1):
                first, second = max(shift, 0), max(-shift, 0)
                ax, ay, bx, by = x[a, first:], y[a, first:], x[b, second:], y[b, second:]
                of_a, of_b = bound_bits[first:], bound_bits[points + second :]
                for i in range(points - abs(shift)):
                    bits = np.float32((ax[i] - bx[i]) ** 2 + (ay[i] - by[i]) ** 2).view(np.int32)
                    of_a[i], of_b[i] = min(of_a[i], bits), min(of_b[i], bits)
            found = np.int32(0)
            while True:
                # Settle the point that may be farthest, until none can beat the best so far.
                top = np.int32(0)
                for i in range(2 * points):
                    top = max(top, bound_bits[i])
                if top <= found:
                    break
                worst = np.int32(0)
                for i in range(2 * points):
                    worst = max(worst, np.int32(i) if bound_bits[i] == top else np.int32(0))
                own, other, at, side = (a, b, worst, points)
                if worst >= points:
                    own, other, at, side = (b, a, worst - points, 0)
                px, py = x[own, at], y[own, at]
                others = bound_bits[side : side + points]
                nearest = np.int32(LARGEST_BITS)
                for i in range(points):
                    squared = np.float32((x[other, i] - px) ** 2 + (y[other, i] - py) ** 2)
                    bits = squared.view(np.int32)
                    nearest = min(nearest, bits)
                    # The same distances tighten the bounds of the other cycle's points.
                    others[i] = min(others[i], bits)
                bound_bits[worst] = nearest
                found = max(found, nearest)
            matrix[a, b] = np.sqrt(np.int32(found).view(np.float32))
            if a < columns:
                matrix[b, a] = matrix[a, b]
    return matrix
