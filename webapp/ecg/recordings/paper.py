"""Leads on ECG paper, for `recordings/_paper.html` to draw. Lengths are the paper's millimetres."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from analysis.signals.arrays import Floats
from webapp.ecg.recordings import sheet_layout
from webapp.ecg.recordings.sheet_layout import SHEET_S, Cell, Lead

MM_PER_S = 25
MM_PER_MV = 10
BOLD_LINE_MM = 5
# A row reaches this far above and below its baseline. A taller wave runs into the next row.
ABOVE_MM, BELOW_MM = 15, 10
ROW_MM = ABOVE_MM + BELOW_MM
# The paper grows by at most this much for a tall wave in its first or last row.
MOST_MARGIN_MM = 30
# Left of the traces, for the calibration mark.
GUTTER_MM = 10
# With no calibration, the height of the tallest wave, at the usual gain.
UNCALIBRATED_MM = 12


@dataclass(frozen=True)
class Trace:
    # The name that findings know it by. Empty if it was not recorded.
    lead: str
    label: str
    remark: str
    is_read: bool
    left: float
    width: float
    baseline: int
    # The `points` of a polyline for each part between gaps, counted from the baseline.
    lines: list[str]


@dataclass(frozen=True)
class Paper:
    traces: list[Trace]
    # Each a start and a width.
    bands: list[tuple[float, float]]
    calibration: str
    mm_per_unit: float
    height: int
    width: int = GUTTER_MM + SHEET_S * MM_PER_S
    gutter: int = GUTTER_MM
    above: int = ABOVE_MM
    row_height: int = ROW_MM


def sheet(
    leads: Sequence[Lead],
    signals: Floats,
    rate_hz: float,
    *,
    calibrated: bool,
    layout: str = "3x4",
    gain: int = MM_PER_MV,
    bands_s: Iterable[Sequence[float]] = (),
) -> Paper:
    """Draw a row of `signals` for each lead. The bands' times count from the first sample."""
    mm_per_unit = scale(signals[[lead["is_read"] for lead in leads]], calibrated, gain)
    heights = [_heights(*pair, mm_per_unit) for pair in zip(leads, signals, strict=True)]
    length_s = min(SHEET_S, signals.shape[1] / rate_hz)
    # Narrower columns for a short recording, or the last ones would be empty.
    share = length_s / SHEET_S
    rows = [
        [replace(cell, start_s=share * cell.start_s, end_s=share * cell.end_s) for cell in row]
        for row in sheet_layout.rows(leads, layout)
    ]

    def shown(cell: Cell) -> Floats:
        if cell.index is None:
            return np.empty(0)
        return heights[cell.index][round(cell.start_s * rate_hz) : round(cell.end_s * rate_hz)]

    top = _margin(max(gain, *(peak(shown(cell)) for cell in rows[0])) - ABOVE_MM)
    bottom = _margin(max(peak(-shown(cell)) for cell in rows[-1]) - BELOW_MM)
    baselines = [top + ABOVE_MM + ROW_MM * number for number in range(len(rows))]
    traces = [
        _trace(cell, leads, shown(cell), baseline, rate_hz)
        for row, baseline in zip(rows, baselines, strict=True)
        for cell in row
    ]
    spans = (GUTTER_MM + MM_PER_S * np.clip(span, 0, length_s) for span in bands_s)
    return Paper(
        traces,
        bands=[(round(left, 1), round(right - left, 1)) for left, right in spans if right > left],
        calibration="".join(f"M1 {y}h2v-{gain}h5v{gain}h1" for y in baselines if calibrated),
        mm_per_unit=mm_per_unit,
        height=baselines[-1] + BELOW_MM + bottom,
    )


def scale(signals: Floats, calibrated: bool, gain: int = MM_PER_MV) -> float:
    """Return the millimetres for one unit of these signals."""
    if calibrated:
        return gain
    return gain / MM_PER_MV * UNCALIBRATED_MM / (peak(np.abs(signals)) or 1)


def peak(values: Floats) -> float:
    return float(values[np.isfinite(values)].max(initial=0))


def to_bold_line(mm: float) -> int:
    return BOLD_LINE_MM * math.ceil(mm / BOLD_LINE_MM)


def polylines(x_mm: Floats, heights_mm: Floats) -> list[str]:
    edges = np.flatnonzero(np.diff(np.r_[False, np.isfinite(heights_mm), False]))
    points = np.column_stack([x_mm, -heights_mm])
    # All points in one step: a sheet has tens of thousands.
    return [
        "%.2f,%.2f " * (stop - start) % tuple(points[start:stop].ravel().tolist())
        for start, stop in edges.reshape(-1, 2).tolist()
    ]


def remark(lead: Lead) -> str:
    if not lead["is_read"]:
        return _("left out")
    if lead.get("is_swapped"):
        return _("swapped")
    return _("derived") if lead["is_derived"] else ""


def _heights(lead: Lead, samples: Floats, mm_per_unit: float) -> Floats:
    """A lead that was left out is as recorded, so it is kept from running over its neighbours."""
    if lead["is_read"] or not np.isfinite(samples).any():
        return mm_per_unit * samples
    return np.asarray(np.clip(mm_per_unit * (samples - np.nanmedian(samples)), -BELOW_MM, ABOVE_MM))


def _margin(needed_mm: float) -> int:
    return min(MOST_MARGIN_MM, to_bold_line(max(0, needed_mm) + 1))


def _trace(
    cell: Cell, leads: Sequence[Lead], heights: Floats, baseline: int, rate_hz: float
) -> Trace:
    lead = None if cell.index is None else leads[cell.index]
    times_s = (round(cell.start_s * rate_hz) + np.arange(len(heights))) / rate_hz
    return Trace(
        lead=lead["name"] if lead else "",
        label=cell.name,
        remark=remark(lead) if lead else _("not available"),
        is_read=bool(lead and lead["is_read"]),
        left=round(GUTTER_MM + MM_PER_S * cell.start_s, 2),
        width=round(MM_PER_S * (cell.end_s - cell.start_s), 2),
        baseline=baseline,
        lines=polylines(GUTTER_MM + MM_PER_S * times_s, heights),
    )
