"""Runs of consecutive samples or beats for which something holds."""

import numpy as np

from analysis.signals.arrays import Indices, Mask


def runs(mask: Mask, shortest: float = 1) -> Indices:
    """Return the start and stop of each run of True that is long enough, a row a run."""
    closed = np.zeros(len(mask) + 2, bool)
    closed[1:-1] = mask
    edges = (closed[1:] != closed[:-1]).nonzero()[0].reshape(-1, 2)
    return edges[edges[:, 1] - edges[:, 0] >= shortest]


def bridged(mask: Mask, longest: int) -> Mask:
    """Fill the holes of up to this length."""
    filled = mask.copy()
    for first, stop in runs(~mask).tolist():
        filled[first:stop] = first > 0 and stop < len(mask) and stop - first <= longest
    return filled


def longest_run(found: Indices) -> tuple[int, int]:
    first, stop = found[np.diff(found).argmax()]
    return int(first), int(stop)
