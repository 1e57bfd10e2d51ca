"""Second- and third-degree atrioventricular block: P waves that no beat follows."""

from dataclasses import dataclass
from typing import Literal

from analysis.cleaning.lead_set import LeadSet
from analysis.signals.arrays import Mask
from analysis.signals.beat_series import Beats


@dataclass(frozen=True)
class Block:
    """From the beat before the first P wave that is not conducted to the beat after the last."""

    start_s: float
    end_s: float
    degree: Literal[2, 3]
    # The time between the P waves.
    atrial_interval_s: float


def find_blocks(leads: LeadSet, beats: Beats, ectopic: Mask, without_p: Mask) -> tuple[Block, ...]:
    """`leads` are levelled. `ectopic` beats are ventricular or paced."""
    return ()
