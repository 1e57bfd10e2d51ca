"""Limb cables that have changed places."""

from typing import Literal

from analysis.measurement.leads.cycle import LeadCycle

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


def swapped_cables(standard: dict[str, LeadCycle]) -> Swap | None:
    return None
