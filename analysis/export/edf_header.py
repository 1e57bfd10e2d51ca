"""The header of an EDF+ file, in which every number must fit in eight characters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

import numpy as np

from analysis.export.scale import MAX_DRIFT_SAMPLES
from analysis.recording import Channel, InputError

WIDTH = 8
LABEL_WIDTH = 16
# A rate this near the true one drifts by less than a millisecond in a day.
RATE_TOLERANCE = 1e-8
# The longest data record that EDFlib, which many viewers use, writes itself.
MAX_RECORD_S = 60
# The header's two digits for the year cover these.
YEARS = range(1985, 2085)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


@dataclass(frozen=True)
class Signal:
    label: str
    unit: str
    physical: tuple[Decimal, Decimal]
    digital: tuple[int, int]
    per_record: int
    prefiltering: str = ""


def record_duration(channels: Sequence[Channel]) -> Decimal:
    """Return the duration nearest to a second that holds a whole number of samples of each.

    EDF states no rate, only this duration and the samples in it. So 512.508 Hz stays true.
    """
    rates_hz = np.array([[channel.rate_hz] for channel in channels])
    fastest_hz = rates_hz.max()
    durations_s = np.arange(1, math.ceil(MAX_RECORD_S * fastest_hz) + 1) / fastest_hz
    durations_s = np.where(durations_s < 10, durations_s.round(6), durations_s.round(5))
    samples = rates_hz * durations_s
    errors = np.abs(np.rint(samples) / samples - 1).max(axis=0)
    best = np.lexsort((np.abs(np.log(durations_s)), np.maximum(errors, RATE_TOLERANCE)))[0]
    longest = max(len(channel.samples) for channel in channels)
    if errors[best] > max(RATE_TOLERANCE, MAX_DRIFT_SAMPLES / longest):
        raise InputError("EDF cannot hold these sampling rates together. Export it as CSV.")
    return _fitted(float(durations_s[best]), ROUND_HALF_EVEN)


def physical_range(low: float, high: float) -> tuple[Decimal, Decimal]:
    return _fitted(low, ROUND_FLOOR), _fitted(high, ROUND_CEILING)


def encode(
    signals: Sequence[Signal], records: int, duration_s: Decimal, start: datetime | None
) -> bytes:
    if start and start.year in YEARS:
        day = f"{start.day:02}-{MONTHS[start.month - 1]}-{start.year}"
    else:
        day, start = "X", datetime(YEARS[0], 1, 1)
    fields: list[tuple[object, int]] = [
        (0, 8),
        # The person's code, sex, birth date and name, all withheld.
        ("X X X X", 80),
        (f"Startdate {day} X X X", 80),
        (f"{start:%d.%m.%y%H.%M.%S}", 16),
        (256 * (len(signals) + 1), 8),
        ("EDF+C", 44),
        (records, 8),
        (f"{duration_s:f}", 8),
        (len(signals), 4),
    ]
    columns = zip(*map(_fields, signals), strict=True)
    fields += [field for column in columns for field in column]
    return "".join(str(value).ljust(width) for value, width in fields).encode("ascii")


def _fields(signal: Signal) -> list[tuple[object, int]]:
    """The blank ones are the transducer and a reserved field."""
    ends = (*(f"{end:f}" for end in signal.physical), *signal.digital)
    return [
        (signal.label, LABEL_WIDTH),
        ("", 80),
        (signal.unit, WIDTH),
        *((end, WIDTH) for end in ends),
        (signal.prefiltering, 80),
        (signal.per_record, WIDTH),
        ("", 32),
    ]


def _fitted(value: float, rounding: str) -> Decimal:
    if abs(value) < 10**WIDTH:
        for places in reversed(range(WIDTH - 1)):
            fitted = Decimal(f"{value:.9g}").quantize(Decimal(10) ** -places, rounding).normalize()
            if len(f"{fitted:f}") <= WIDTH:
                return fitted
    raise InputError("A channel's values are too large for EDF. Export it as WFDB or CSV.")
