"""Where the beats lie in a signal. Cleaning between beats needs it, as every later stage does."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from analysis.signals.arrays import Floats, Mask

Seconds = TypeVar("Seconds", float, Floats)

# The end of an ordinary T wave at 60 beats a minute. It moves with the root of the interval.
T_WAVE_END_AT_60_BPM_S = 0.45


@dataclass(frozen=True, eq=False)
class Beats:
    """Every beat found, in order."""

    # The main peak, as a fractional sample.
    position: Floats
    rate_hz: float
    # The correlation of the QRS complex with the usual one.
    likeness: Floats
    # False in a rejected stretch.
    usable: Mask
    # The time since the beat before; NaN where a rejected stretch lies between them.
    interval_s: Floats
    # The time of good signal after the beat, up to the next beat or a rejected stretch.
    room_s: Floats

    @cached_property
    def next_interval_s(self) -> Floats:
        return np.append(self.interval_s[1:], np.nan)

    @cached_property
    def time_s(self) -> Floats:
        return self.position / self.rate_hz


def t_wave_end_s(interval_s: Seconds) -> Seconds:
    """Return a time from the beat by which an ordinary T wave has ended at this heart rate."""
    return T_WAVE_END_AT_60_BPM_S * interval_s**0.5
