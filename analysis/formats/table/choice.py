"""Settle which column is the ECG. Where the table does not tell, the user is asked."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.formats.given import MILLIVOLTS, known_unit
from analysis.formats.table.headings import Heading, Role
from analysis.formats.table.layout import SPARE, Layout
from analysis.recording import Channel, InputError
from analysis.signals.arrays import Floats
from analysis.signals.leads import is_named_as_ecg, may_be_ecg


@dataclass(frozen=True, eq=False)
class Signal:
    # Its place among the table's columns.
    index: int
    name: str
    unit: str
    values: Floats


def labels(layout: Layout) -> tuple[str, ...]:
    """Return a name for each column that no other has: its heading, or else its number."""
    names = [heading.name for heading in layout.headings]
    # Spare columns at the end, with no name and no cell, are not shown.
    while (
        len(names) > max(map(len, layout.first_rows)) and layout.headings[len(names) - 1] == SPARE
    ):
        names.pop()
    return tuple(
        name if name and names.count(name) == 1 else f"column {number}"
        for number, name in enumerate(names, 1)
    )


def index_of(column: str | None, layout: Layout) -> int | None:
    """Return the place of the column with this label or, failing that, this number."""
    wanted = (column or "").strip().casefold()
    known = [label.casefold() for label in labels(layout)]
    numbers = [str(number) for number in range(1, len(known) + 1)]
    return next((names.index(wanted) for names in (known, numbers) if wanted in names), None)


def with_signal_at(index: int | None, layout: Layout) -> Layout:
    """Believe the user over a heading that was taken for something else."""
    if index is None or index in layout.moments or layout.headings[index].role is Role.SIGNAL:
        return layout
    headings = list(layout.headings)
    headings[index] = Heading(headings[index].name, Role.SIGNAL)
    return replace(layout, headings=tuple(headings))


def chosen(signals: list[Signal], column: str | None, layout: Layout) -> list[Signal]:
    """Return the signals to keep."""
    candidates = [signal for signal in signals if _could_be_ecg(signal)]
    names = labels(layout)
    choices = tuple(names[signal.index] for signal in candidates or signals)
    if column:
        index = index_of(column, layout)
        for signal in signals:
            if signal.index == index or (index is None and signal.name == column.strip().lower()):
                return [signal, *(s for s in signals if s is not signal and s not in candidates)]
        problem = f"The table has no column of samples named “{column}”."
    else:
        varying = [s for s in candidates if np.nanmin(s.values) < np.nanmax(s.values)]
        in_volts = all(known_unit(signal.unit) in MILLIVOLTS for signal in varying)
        if len(varying) < 2 or in_volts or any(is_named_as_ecg(signal.name) for signal in varying):
            return signals
        problem = "The table does not say which of its columns is the ECG."
    raise InputError(
        f"{problem} Choose one of: {', '.join(choices)}.", needs="column", choices=choices
    )


def _could_be_ecg(signal: Signal) -> bool:
    unit = "counts" if known_unit(signal.unit) or not signal.unit else signal.unit
    return may_be_ecg(Channel(signal.name, signal.values, 1, unit))
