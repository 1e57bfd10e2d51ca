"""Small drawings for lists, as the `points` of an SVG polyline in a box of 100 by 100."""

import math

import numpy as np

from analysis.signals.arrays import Floats

MARGIN = 4
# In the box's units. A closer point adds nothing that a thumbnail can show.
LEAST_STEP = 2.5


def portrait_outline(z: Floats, dz: Floats) -> str:
    """Fill the box with voltage across and its speed upwards, as the recording page does."""
    return _points(z, dz)


def trace_outline(samples: Floats) -> str:
    return _points(np.arange(len(samples), dtype=float), samples)


def _points(across: Floats, up: Floats) -> str:
    known = np.isfinite(across) & np.isfinite(up)
    if not known.any():
        return ""
    first, *rest = np.column_stack([_fitted(across[known]), _fitted(-up[known])]).tolist()
    kept = [first]
    for point in rest:
        if math.dist(point, kept[-1]) >= LEAST_STEP:
            kept.append(point)
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in kept)


def _fitted(values: Floats) -> Floats:
    return MARGIN + (100 - 2 * MARGIN) * (values - float(values.min())) / (
        float(np.ptp(values)) or 1
    )
