"""Windows of about a minute: the Hausdorff matrix is quadratic in cycles, and hearts change."""

import numpy as np

from analysis.signals.arrays import Floats, Indices

WINDOW_S = 60.0


def window_edges_s(duration_s: float) -> Floats:
    """Return the edges of equal windows, so that no short one is left at the end."""
    return np.linspace(0, duration_s, max(1, round(duration_s / WINDOW_S)) + 1)


def members_by_window(time_s: Floats, edges_s: Floats) -> list[Indices]:
    """Return, for each window, the indices of the beats in it."""
    return np.split(np.arange(len(time_s)), np.searchsorted(time_s, edges_s[1:-1]))
