"""Groups of cycles of like shape, so that a reader can correct a whole kind at once."""

import numpy as np

from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.kernels import sample_at

# From the beat: the QRS complex and the start of what follows.
COMPARED_S = np.arange(-0.1, 0.201, 0.008)
# Two cycles are alike when their squared difference is below this share of their energy.
ALIKE_ENERGY_SHARE = 0.12
MOST_GROUPS = 20
# Trying only this many cycles as a group's centre keeps a Holter's cost linear.
MOST_CENTRES = 50


def shape_groups(samples: Floats, beats: Beats, misshapen: Mask) -> Indices:
    """Return a group for each beat: 1 for the largest, and 0 for a cycle that is in none."""
    groups = np.zeros(len(misshapen), np.int64)
    left = np.flatnonzero(misshapen)
    rows = sample_at(samples, beats.position[left, None] + COMPARED_S * beats.rate_hz)
    rows -= rows.mean(axis=1, keepdims=True)
    for group in range(1, MOST_GROUPS + 1):
        centres = rows[:: len(rows) // MOST_CENTRES + 1]
        energy = (centres**2).sum(axis=1)[:, None] + (rows**2).sum(axis=1)
        alike = energy - 2 * centres @ rows.T < ALIKE_ENERGY_SHARE * energy
        if not len(left) or (members := alike[alike.sum(axis=1).argmax()]).sum() < 2:
            break
        groups[left[members]] = group
        left, rows = left[~members], rows[~members]
    return groups
