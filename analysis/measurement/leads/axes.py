"""The electrical axes in the frontal plane."""

from collections.abc import Callable

import numpy as np

from analysis.measurement.leads.cycle import LeadCycle
from analysis.result import Axes
from analysis.signals.leads import LIMB_WEIGHTS

# Each limb lead as weights of I and II, which look at the heart from 0 and 60 degrees.
_WEIGHTS = {"I": (1, 0), "II": (0, 1), **LIMB_WEIGHTS}
_VIEWS = np.array([(1, 0), (np.cos(np.pi / 3), np.sin(np.pi / 3))])
# A wave whose net area is below this share of its whole area points nowhere in this plane.
LEAST_NET_SHARE = 0.1


def frontal_axes(standard: dict[str, LeadCycle], t_end: int) -> Axes | None:
    """Return the direction of each wave's net area, fitted to all limb leads. It takes two."""
    limbs = [name for name in _WEIGHTS if name in standard]
    if len(limbs) < 2:
        return None
    marks = standard[limbs[0]].marks
    to_vector = np.linalg.pinv(np.array([_WEIGHTS[name] for name in limbs]) @ _VIEWS)

    def axis(wave: Callable[[LeadCycle], np.ndarray]) -> float | None:
        loop = to_vector @ np.array([wave(standard[name]) for name in limbs])
        x, y = loop.sum(axis=1)
        if np.hypot(x, y) <= LEAST_NET_SHARE * np.hypot(*loop).sum():
            return None
        return round(float(np.degrees(np.arctan2(y, x))))

    return Axes(
        p=axis(lambda cycle: cycle.p_wave),
        qrs=axis(lambda cycle: cycle.z[marks.onset : marks.offset + 1]),
        t=axis(lambda cycle: cycle.z[marks.offset : t_end + 1]) if marks.t.kind else None,
    )
