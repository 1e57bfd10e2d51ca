"""Second- and third-degree atrioventricular block: P waves that no beat follows."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.rhythm.dissociation import dissociated_intervals
from analysis.rhythm.dropped_beats import dropped_beat_intervals
from analysis.signals.arrays import Floats, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.runs import runs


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
    complete_s = dissociated_intervals(leads, beats, ectopic)
    dropped_s = dropped_beat_intervals(leads, beats, ectopic, without_p)
    dropped_s[np.isfinite(complete_s)] = np.nan
    blocks = _blocks(beats, dropped_s, 2) + _blocks(beats, complete_s, 3)
    return tuple(sorted(blocks, key=lambda block: block.start_s))


def _blocks(beats: Beats, atrial_s: Floats, degree: Literal[2, 3]) -> list[Block]:
    """`atrial_s` is NaN but for the beats that end a blocked interval."""
    return [
        Block(
            float(beats.time_s[first - 1]),
            float(beats.time_s[stop - 1]),
            degree,
            float(np.median(atrial_s[first:stop])),
        )
        for first, stop in runs(np.isfinite(atrial_s))
    ]
