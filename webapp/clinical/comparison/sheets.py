"""Two sheets laid over each other: each lead's averaged cycles, aligned on the start of QRS.

Lengths are millimetres of ECG paper.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.signals.arrays import Floats
from analysis.signals.leads import STANDARD_LEADS, spelled
from webapp.clinical.comparison import leads
from webapp.ecg.recordings import sheet_layout
from webapp.ecg.recordings.models import Result, Verdict
from webapp.ecg.recordings.paper import MM_PER_MV, MM_PER_S, peak, polylines, scale, to_bold_line
from webapp.ecg.recordings.results import read_array

# Room for the calibration mark and a long PR interval, and then for a long QT.
QRS_ONSET_MM, WIDTH_MM = 20, 40
FIRST_MM = 10
LEAST_HEIGHT_MM = 20

# A cycle's time from the start of QRS, and its height over the PQ level.
Cycle = tuple[Floats, Floats]


@dataclass(frozen=True)
class Cell:
    name: str
    # The `points` of their polylines; none for a lead that was not read.
    earlier: list[str]
    later: list[str]
    # The top of its paper, counted down from the zero line as in SVG.
    top: int
    has_changed: bool


@dataclass(frozen=True)
class Sheet:
    cells: list[Cell]
    height: int
    calibrated: bool
    # The first twelve cells are the standard leads, and go in columns of three.
    is_standard: bool
    width: int = WIDTH_MM


def overlaid(earlier: Result, later: Result, changed: Collection[str]) -> Sheet | None:
    """Return None if neither has several leads: the plain overlay then shows everything."""
    if not (earlier.leads or later.leads):
        return None
    sides = [_cycles(result) for result in (earlier, later)]
    names = {leads.key(name): name for side in sides for name in side}
    if not names:
        return None
    calibrated = all(
        r.report["calibrated"] for r, s in zip((earlier, later), sides, strict=True) if s
    )
    drawn = [_on_paper(side, calibrated) for side in sides]
    standard = {leads.key(name): name for name in STANDARD_LEADS}
    is_standard = len(names.keys() & standard) >= sheet_layout.FEWEST_FOR_COLUMNS
    ordered = {key: name for key, name in standard.items() if is_standard or key in names} | names
    spans = {key: _span([side[key][1] for side in drawn if key in side]) for key in ordered}
    height = max(LEAST_HEIGHT_MM, *map(sum, spans.values()))
    cells = []
    for key, name in ordered.items():
        above, below = spans[key]
        top = -above - to_bold_line((height - above - below) / 2)
        before, after = (polylines(*side[key]) if key in side else [] for side in drawn)
        cells.append(Cell(name, before, after, top, key in map(leads.key, changed)))
    return Sheet(cells, height, calibrated, is_standard)


def _cycles(result: Result) -> dict[str, Cycle]:
    evidence = result.report["evidence"]
    if result.verdict == Verdict.UNREADABLE or not evidence["averaged_count"]:
        return {}
    time_s, z, *_ = read_array(result, "averaged").astype(float)
    time_s = time_s - (result.wave_marks.get("qrs_onset_s") or 0)
    if read := [spelled(lead["name"]) for lead in result.lead_traces if lead["is_read"]]:
        averages = read_array(result, "lead_averages")[:, 0].astype(float)
        return {name: (time_s, each) for name, each in zip(read, averages, strict=True)}
    return {spelled(result.lead): (time_s, z - np.interp(0, time_s, z))}


def _on_paper(cycles: dict[str, Cycle], calibrated: bool) -> dict[str, Cycle]:
    """Counts and millivolts share no scale, so without calibration each cycle gets one height."""
    drawn = {}
    for name, (time_s, z) in cycles.items():
        x = QRS_ONSET_MM + MM_PER_S * time_s
        shown = (x >= FIRST_MM) & (x <= WIDTH_MM)
        drawn[leads.key(name)] = x[shown], scale(z, calibrated) * z[shown]
    return drawn


def _span(heights: Sequence[Floats]) -> tuple[int, int]:
    """Return the room that the cycles and the calibration mark need above and below zero."""
    known = np.concatenate([[MM_PER_MV], *heights])
    return to_bold_line(peak(known) + 1), to_bold_line(peak(-known) + 1)
