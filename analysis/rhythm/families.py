"""Families of like beats, by the Hausdorff distance between their trajectories."""

import numpy as np

from analysis.cycles.atypical import Labels
from analysis.cycles.hausdorff import hausdorff_matrix
from analysis.cycles.reference import Comparison
from analysis.cycles.trajectories import trajectories
from analysis.rhythm.account import Rhythm
from analysis.signals.arrays import Floats, Indices

# A member lies within this share of the size of the cycle at its family's centre.
FAMILY_DISTANCE = 0.4
# For each origin of beat. Trying only so many centres keeps a Holter's cost linear.
MOST_FAMILIES, MOST_CENTRES = 8, 60


def beat_families(
    samples: Floats,
    rate_hz: float,
    bounds: Indices,
    labels: Labels,
    rhythm: Rhythm,
    comparisons: list[Comparison],
) -> Indices:
    """Return a family for each beat: 1 for the largest, and 0 for a beat that is in none.

    Conducted, ventricular and paced beats never share one.
    """
    origin = rhythm.ventricular + 2 * rhythm.paced
    # A cycle that is near its window's reference goes where that goes.
    stands_for = np.full(len(origin), -1)
    is_clear = ~(labels.artefact | rhythm.unknown)
    speakers, shapes = [], []
    for window in comparisons:
        at = window.members[is_clear[window.members]]
        apart = at[labels.shape[at] | (origin[at] != origin[window.reference])]
        stands_for[at], stands_for[apart] = window.reference, apart
        speakers.append(np.append(window.reference, apart))
        shapes.append(trajectories(samples, bounds[speakers[-1]], rate_hz, np.zeros(1, int))[0])
    at, points = np.concatenate(speakers), np.concatenate(shapes)
    weight = np.bincount(stands_for + 1, minlength=len(origin) + 1)[at + 1]

    # The last place serves the beats that nothing stands for.
    family = np.zeros(len(origin) + 1, np.int64)
    for each in np.unique(origin[at]):
        left = np.flatnonzero((origin[at] == each) & (weight > 0))
        for _ in range(min(MOST_FAMILIES, len(left))):
            if len(left):
                near = _largest(points[left], weight[left])
                family[at[left[near]]], left = family.max() + 1, left[~near]
    family = family[stands_for]
    sizes = np.bincount(family)[1:]
    return np.append(0, 1 + np.argsort(np.argsort(-sizes, kind="stable")))[family]


def _largest(points: Floats, weight: Indices) -> np.ndarray:
    """Return which trajectories are near the one that has the most beats near it."""
    reach = FAMILY_DISTANCE * np.ptp(points, axis=1).max(axis=1).clip(1)
    step = len(points) // MOST_CENTRES + 1
    tried = np.union1d(np.arange(0, len(points), step), weight.argmax())
    near = hausdorff_matrix(points[tried]) < reach[tried, None]
    centre = tried[(near @ weight[tried]).argmax()]
    distance = hausdorff_matrix(np.concatenate([points[centre, None], points]), columns=1)
    return np.asarray(distance[1:, 0] < reach[centre])
