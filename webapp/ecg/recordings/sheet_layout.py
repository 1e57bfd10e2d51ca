"""Which lead stands in which cell of an ECG sheet, on the page and on paper."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analysis.signals.leads import STANDARD_LEADS

SHEET_S = 10
# Each layout, by the number of columns that it gives twelve leads.
COLUMNS = {"3x4": 4, "6x2": 2, "12x1": 1}
# With fewer of the twelve than this, each lead gets a whole row.
FEWEST_FOR_COLUMNS = 7
# The rhythm strip is the first of these that was read: they show the P wave best.
RHYTHM_LEADS = ("II", "V1", "V5", "I")

# An item of `report["evidence"]["leads"]`.
Lead = Mapping[str, Any]


@dataclass(frozen=True)
class Cell:
    name: str
    # Its place among the leads, and so its row in `read_leads`. None if it was not recorded.
    index: int | None
    # The part of the sheet's time that it shows.
    start_s: float = 0
    end_s: float = SHEET_S


def layouts(leads: Sequence[Lead]) -> list[str]:
    """Return the layouts that suit these leads, the usual one first."""
    return list(COLUMNS) if len(_standard(leads)) >= FEWEST_FOR_COLUMNS else ["12x1"]


def rows(leads: Sequence[Lead], layout: str = "3x4") -> list[list[Cell]]:
    """Lay out the twelve, then any other leads, then the rhythm strip. Time runs across a row."""
    if layout == "12x1" or layout not in layouts(leads):
        return [[Cell(label(lead), index)] for index, lead in enumerate(leads)]
    standard, columns = _standard(leads), COLUMNS[layout]
    height = len(STANDARD_LEADS) // columns
    grid = [
        [(name, standard.get(name)) for name in STANDARD_LEADS[row::height]]
        for row in range(height)
    ]
    others = [(lead["name"], at) for at, lead in enumerate(leads) if at not in standard.values()]
    grid += [[*others[first : first + columns]] for first in range(0, len(others), columns)]
    grid.append([_rhythm_lead(leads)])
    widths_s = [SHEET_S / columns] * (len(grid) - 1) + [SHEET_S]
    return [
        [
            Cell(name, index, at * width_s, (at + 1) * width_s)
            for at, (name, index) in enumerate(row)
        ]
        for row, width_s in zip(grid, widths_s, strict=True)
    ]


def label(lead: Lead) -> str:
    """Files write AVR or avr, and a reader expects aVR. Any other name, such as MLII, is kept."""
    standard = lead["standard"] or ""
    return str(standard if standard.casefold() == lead["name"].casefold() else lead["name"])


def _standard(leads: Sequence[Lead]) -> dict[str, int]:
    """Return the place of each of the twelve. Of two that claim one name, the first has it."""
    places: dict[str, int] = {}
    for index, lead in enumerate(leads):
        if lead["standard"] in STANDARD_LEADS:
            places.setdefault(lead["standard"], index)
    return places


def _rhythm_lead(leads: Sequence[Lead]) -> tuple[str, int]:
    standard = _standard(leads)
    choices = [(name, standard[name]) for name in (*RHYTHM_LEADS, *standard) if name in standard]
    return next((each for each in choices if leads[each[1]]["is_read"]), choices[0])
