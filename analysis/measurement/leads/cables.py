"""Limb cables that have changed places."""

from typing import Literal

import numpy as np

from analysis.measurement.leads.cycle import LeadCycle
from analysis.signals.arrays import Floats

Swap = Literal["arms", "right arm and left leg"]

# Where each true lead is found after a swap, and with which sign.
SWAPS: dict[Swap, dict[str, tuple[int, str]]] = {
    "arms": {
        "I": (-1, "I"),
        "II": (1, "III"),
        "III": (1, "II"),
        "aVR": (1, "aVL"),
        "aVL": (1, "aVR"),
    },
    "right arm and left leg": {
        "I": (-1, "III"),
        "II": (-1, "II"),
        "III": (-1, "I"),
        "aVR": (1, "aVF"),
        "aVF": (1, "aVR"),
    },
}


# The heart's own oddities point one wave the wrong way; a swap turns them all. So each lead gets
# points for an upright P wave, complex and T wave, and for looking like V6, which no limb cable
# touches. A healthy lead has about 3. The limits were set on PTB-XL patients who are not set aside.
P_POINT_MV, MOST_P_POINTS = 0.02, 1.5
T_POINT_MV, T_WEIGHT = 0.1, 0.5
# The lead that each swap turns upside down, and the points below which it is taken to have done so.
# A low atrial rhythm with a left axis turns lead II by itself, so that limit is the stricter.
TURNED: dict[Swap, tuple[str, float]] = {
    "arms": ("I", -0.9),
    "right arm and left leg": ("II", -2.5),
}


def swapped_cables(standard: dict[str, LeadCycle]) -> Swap | None:
    """The left arm's cable on the left leg changes too little to be told from one recording."""
    limbs = ("I", "II", "III")
    points = {
        name: _points(standard[name], standard.get("V6")) for name in limbs if name in standard
    }

    def when_put_right(swap: Swap) -> float:
        moves = (SWAPS[swap][name] for name in ("I", "II"))
        return sum(sign * points.get(source, 0) for sign, source in moves)

    likely = [swap for swap, (lead, limit) in TURNED.items() if points.get(lead, 0) < limit]
    return max(likely, key=when_put_right, default=None)


def _points(lead: LeadCycle, v6: LeadCycle | None) -> float:
    marks = lead.marks
    qrs, st_t = slice(marks.onset, marks.offset + 1), slice(marks.offset, marks.t.offset)
    p = lead.p_wave.mean() / P_POINT_MV if len(lead.p_wave) else 0.0
    points = float(np.clip(p, -MOST_P_POINTS, MOST_P_POINTS))
    upright = float(lead.z[qrs].sum() / (np.abs(lead.z[qrs]).sum() + 1e-30))
    if v6 is None:
        return (
            points
            + upright
            + T_WEIGHT * float(np.clip((lead.t_low + lead.t_high) / T_POINT_MV, -1, 1))
        )
    like = (_cosine(lead.z[part], v6.z[part]) for part in (qrs, st_t))
    return points + next(like) + T_WEIGHT * (next(like) + upright)


def _cosine(first: Floats, second: Floats) -> float:
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) + 1e-30))
