"""Ten seconds of every lead, laid out as an electrocardiograph prints them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from math import ceil, floor
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing, String
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth

from analysis.findings.sentences import clock
from analysis.signals.arrays import Floats
from webapp.core.pdf import text
from webapp.core.pdf.page import LANDSCAPE
from webapp.ecg.recordings import sheet_layout
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.paper import GUTTER_MM, MM_PER_MV, MM_PER_S, remark
from webapp.ecg.recordings.results import read_leads
from webapp.ecg.recordings.sheet import marked_leads
from webapp.ecg.recordings.sheet_layout import SHEET_S, Cell
from webapp.ecg.recordings.templatetags.clinical import length_of_time
from webapp.exchange.printing import paper, strip
from webapp.exchange.printing.plot import sheet, stroke

TALLEST_MM, TALLEST_ROW_MM = 120, 45
# Six rows still have 20 mm each. More go on another sheet.
MOST_ROWS = 6
# Above and below its zero line, a row needs this for its calibration mark and its names.
LEAST_UP_MM, LEAST_DOWN_MM = 12, 4
# A recording that ends this much before the sheet would leave its last column without a beat.
MOST_MISSING_S = 0.5
# A long lead name is cut to this on the trace. The table has it whole.
LONGEST_NAME = 24
# Its type size, its height over the zero line, and the places along the cell that it may take.
NAME_SIZE, NAME_FROM_MM, NAME_AT_MM = 9, 7, range(1, 20)


@dataclass(frozen=True)
class Piece:
    """What one cell draws. Its times count from the left end of the row."""

    cell: Cell
    remark: str
    is_read: bool
    time_s: Floats
    height_mm: Floats


def traces(result: Result) -> list[tuple[Drawing, str]]:
    """Return the paper of each sheet, with its caption."""
    report = result.report
    last_start_s = max(0, floor(report["duration_s"] - SHEET_S))
    start_s = min(strip.measured_from_s(result), last_start_s)
    is_short = report["duration_s"] < SHEET_S - MOST_MISSING_S
    rate_hz = report["evidence"]["rate_hz"]
    samples = read_leads(result, round(start_s * rate_hz), round((start_s + SHEET_S) * rate_hz))
    heights_mm = samples * _gain(result, samples)
    rows = [
        [_piece(result, cell, heights_mm, is_from_start=is_short) for cell in row]
        for row in sheet_layout.rows(result.lead_traces)
    ]
    each = ceil(len(rows) / ceil(len(rows) / MOST_ROWS))
    end_s = min(start_s + SHEET_S, report["duration_s"])
    lasts = length_of_time(report["duration_s"])
    facts = (
        _("%s, when printed at 100 %%") % strip.scale(result),
        _("%s–%s of %s") % (clock(start_s), clock(end_s), lasts),
        len(rows[0]) > 1
        and (_("all columns start together") if is_short else _("time runs on across the columns")),
        report["windows"] and _("the trace is cleaned"),
        result.job.corrections.get("flip") and _("polarity flipped"),
    )
    drawn = (_paper(result, rows[at : at + each]) for at in range(0, len(rows), each))
    return [
        (drawing, text.listed(*facts, is_cut_off and _("cut off at the paper’s edge")))
        for drawing, is_cut_off in drawn
    ]


def _gain(result: Result, samples: Floats) -> float:
    """Counts get one gain for all leads, by a lead of middling height."""
    if result.report["calibrated"]:
        return MM_PER_MV
    spans = [np.ptp(known) for lead in samples if len(known := lead[np.isfinite(lead)])]
    return paper.UNCALIBRATED_HEIGHT_MM / (float(np.median(spans or [0])) or 1)


def _piece(result: Result, cell: Cell, heights_mm: Floats, *, is_from_start: bool) -> Piece:
    if cell.index is None:
        return Piece(cell, _("not available"), False, np.empty(0), np.empty(0))
    lead, rate_hz = marked_leads(result)[cell.index], result.report["evidence"]["rate_hz"]
    shift_s = cell.start_s if is_from_start else 0
    first, stop = (round((at_s - shift_s) * rate_hz) for at_s in (cell.start_s, cell.end_s))
    height_mm = heights_mm[cell.index, first:stop].astype(float)
    time_s = shift_s + (first + np.arange(len(height_mm))) / rate_hz
    if not lead["is_read"] and np.isfinite(height_mm).any():
        # It may lie at any level.
        height_mm -= np.nanmedian(height_mm)
    return Piece(cell, remark(lead), lead["is_read"], time_s, height_mm)


def _paper(result: Result, rows: Sequence[Sequence[Piece]]) -> tuple[Drawing, bool]:
    """A tall wave may cross the next row, as on any electrocardiograph. It is never shrunk."""
    top_mm = min(TALLEST_MM, TALLEST_ROW_MM * len(rows))
    drawing, is_cut_off = sheet(LANDSCAPE.width, top_mm * mm), False
    paper.rule(drawing, 0)
    for row, zero_mm in zip(rows, _zero_lines_mm(rows, top_mm), strict=True):
        if result.report["calibrated"]:
            paper.calibrate(drawing, zero_mm * mm)
        for piece in row:
            height_mm = zero_mm + piece.height_mm
            is_cut_off |= bool(np.any((height_mm < 0) | (height_mm > top_mm)))
            colour = text.INK if piece.is_read else text.MUTED
            paper.trace(drawing, _x(piece.time_s), np.clip(height_mm, 0, top_mm) * mm, colour)
            _name(drawing, piece, zero_mm * mm)
    return drawing, is_cut_off


def _zero_lines_mm(rows: Sequence[Sequence[Piece]], top_mm: int) -> list[int]:
    """Share out the paper's height by the size of each row's waves, and count from its bottom."""
    needs = []
    for row in rows:
        read = np.concatenate([[0], *(piece.height_mm for piece in row if piece.is_read)])
        needs += [np.nanmax(read) + 1, 1 - np.nanmin(read)]
    least = np.tile([LEAST_UP_MM, LEAST_DOWN_MM], len(rows))
    wanted, free = np.maximum(np.array(needs) - least, 0), top_mm - least.sum()
    # The edges come first, since there a wave is cut off, and between rows it only overlaps.
    for part in ([0, -1], slice(1, -1)):
        wanted[part] *= min(1, max(free, 0) / (wanted[part].sum() or 1))
        free -= wanted[part].sum()
    room = least + wanted + free / len(least)
    return [round(top_mm - down) for down in np.cumsum(room)[::2]]


def _x(time_s: Floats) -> Floats:
    return (GUTTER_MM + time_s * MM_PER_S) * mm


def _name(drawing: Drawing, piece: Piece, zero: float) -> None:
    cell = piece.cell
    left = (GUTTER_MM + cell.start_s * MM_PER_S) * mm
    if cell.start_s:
        for side in (-1, 1):
            ends = [zero + side * 2 * mm, zero + side * 5 * mm]
            drawing.add(stroke([left, left], ends, text.INK, 0.9))
    name = cell.name if len(cell.name) <= LONGEST_NAME else f"{cell.name[:LONGEST_NAME]}…"
    words = text.printable(text.listed(name, piece.remark))
    colour = text.ACCENT if piece.is_read else text.CAUTION
    at = _clear_place(piece, stringWidth(words, text.BOLD, NAME_SIZE) / mm)
    look: Any = {"fontName": text.BOLD, "fontSize": NAME_SIZE, "fillColor": colour}
    drawing.add(String(left + at * mm, zero + NAME_FROM_MM * mm, words, **look))


def _clear_place(piece: Piece, width_mm: float) -> int:
    """Return how far into its cell a name can stand without a wave running through it."""
    tall_mm = (piece.time_s[piece.height_mm > NAME_FROM_MM - 1] - piece.cell.start_s) * MM_PER_S
    is_clear = (not np.any((tall_mm > at - 1) & (tall_mm < at + width_mm + 1)) for at in NAME_AT_MM)
    return next(compress(NAME_AT_MM, is_clear), NAME_AT_MM[0])
