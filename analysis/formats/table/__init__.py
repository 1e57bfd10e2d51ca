"""Read an ECG saved as a table of numbers: CSV, TSV or plain text."""

from pathlib import Path

import numpy as np

from analysis.formats import filters, limits
from analysis.formats.gaps import describe_gaps, open_gaps
from analysis.formats.given import Given
from analysis.formats.table import choice, straps
from analysis.formats.table.choice import Signal
from analysis.formats.table.clock import NOT_A_WAVEFORM, Clock, clock_of, counts_up
from analysis.formats.table.headings import Heading, Role
from analysis.formats.table.layout import layout_of
from analysis.recording import InputError, Recording
from analysis.signals.arrays import Floats

# The values that heart rates take in beats a minute, and RR intervals in s and in ms.
_BEAT_RANGES = ((25, 250), (0.24, 2.4), (240, 2400))


def read(path: Path, given: Given) -> Recording:
    # pandas is slow to import, and no other format needs it.
    from analysis.formats.table.cells import read_cells

    layout = straps.with_polar_details(layout_of(path, given))
    layout = choice.with_signal_at(choice.index_of(given.column, layout), layout)
    cells = read_cells(path, layout, given)
    clocks: list[tuple[Heading, Floats]] = []
    signals: list[Signal] = []
    for index, values in cells.columns.items():
        heading = layout.headings[index]
        if heading.role is Role.TIME or (heading.role is not Role.OTHER and counts_up(values)):
            clocks.append((heading, values))
        elif heading.role is Role.SIGNAL and not np.isnan(values).all():
            name = heading.name or f"ch{len(signals) + 1}"
            signals.append(Signal(index, name, heading.unit, values))
    if not signals:
        if any(heading.role is Role.BEATS for heading in layout.headings):
            raise InputError(NOT_A_WAVEFORM)
        raise InputError(
            " ".join(["The table has no column of ECG samples.", *layout.left_out[:1]])
        )
    try:
        clock = clock_of(clocks, cells.empty_rows, layout.rate_hz, given)
    except InputError as error:
        if error.needs == "rate" and _could_be_beats(signals):
            raise InputError(
                f"{error} A list of heart rates or RR intervals, as this may be, is not a "
                "waveform and cannot be analysed.",
                needs="rate",
            ) from error
        if error.needs == "rate" and layout.left_out:
            raise InputError(f"{layout.left_out[0]} {error}", needs="rate") from error
        raise
    for reason in layout.left_out:
        given.warn(reason)
    signals = choice.chosen(signals, given.column, layout)
    limits.check(int(clock.rows.sum() + clock.missing.sum()), len(signals), clock.rate_hz)
    if len(clock.gaps):
        given.warn(describe_gaps(len(clock.gaps), clock.missing.sum() / clock.rate_hz))
    channels = tuple(
        given.channel(
            signal.name, _with_gaps(signal.values, clock, len(signals)), clock.rate_hz, signal.unit
        )
        for signal in signals
    )
    if layout.device == straps.DEVICE:
        channels = filters.declared(channels, filters.POLAR_H10_HZ)
    recorded_at = cells.recorded_at or layout.recorded_at
    return Recording(
        channels,
        format="table",
        device=layout.device,
        recorded_at=recorded_at,
        person=layout.person,
        warnings=given.warnings,
    )


def _with_gaps(values: Floats, clock: Clock, channels: int) -> Floats:
    samples = values.astype(np.float32, copy=False)[clock.rows]
    return open_gaps(samples, clock.gaps, clock.missing, channels)


def _could_be_beats(signals: list[Signal]) -> bool:
    return all(
        any(low <= np.nanmin(values) and np.nanmax(values) <= high for low, high in _BEAT_RANGES)
        for values in (signal.values for signal in signals)
    )
