"""Small drawings for lists, as the `points` of an SVG polyline in a box of 100 by 100."""

import math

import numpy as np

from analysis.signals.arrays import Floats

MARGIN = 4
# In the box's units. A closer point adds nothing that a thumbnail can show.
LEAST_STEP = 2.5

# Its values across, and upwards.
Curve = tuple[Floats, Floats]


def portrait_outline(z: Floats, dz: Floats) -> str:
    """Fill the box with voltage across and its speed upwards, as the recording page does."""
    return _points(z, dz)


def trace_outline(samples: Floats) -> str:
    return _points(np.arange(len(samples), dtype=float), samples)


def overlaid(drawings: list[list[Curve]]) -> list[list[str]]:
    """Draw the curves of every drawing to one scale."""
    known = [[_known(*curve) for curve in curves] for curves in drawings]
    whole = np.concatenate([np.empty((0, 2)), *(each for curves in known for each in curves)])
    low, high = whole.min(axis=0, initial=np.inf), whole.max(axis=0, initial=-np.inf)
    return [[_polyline(points, low, high) for points in curves] for curves in known]


def _points(across: Floats, up: Floats) -> str:
    return overlaid([[(across, up)]])[0][0]


def _known(across: Floats, up: Floats) -> Floats:
    points = np.column_stack([across, -up])
    return points[np.isfinite(points).all(axis=1)]


def _polyline(points: Floats, low: Floats, high: Floats) -> str:
    if not len(points):
        return ""
    spans = np.where(high > low, high - low, 1)
    first, *rest = (MARGIN + (100 - 2 * MARGIN) * (points - low) / spans).tolist()
    kept = [first]
    for point in rest:
        if math.dist(point, kept[-1]) >= LEAST_STEP:
            kept.append(point)
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in kept)
