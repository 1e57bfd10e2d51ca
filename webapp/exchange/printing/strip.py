"""The strip, on ECG paper at its true size."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil, floor
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing, Line, Rect
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from analysis.findings.sentences import clock
from webapp.core.pdf import text
from webapp.core.pdf.document import WIDTH
from webapp.ecg.recordings import charts
from webapp.ecg.recordings.measures import REASONS
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.places import Place
from webapp.ecg.recordings.results import read_array
from webapp.ecg.recordings.templatetags.clinical import length_of_time
from webapp.exchange.printing.plot import label, sheet, stroke

MM_PER_S, MM_PER_MV = 25, 10
# The calibration mark takes the first 10 mm of a row, and 7 s the rest.
LEAD_IN_MM, ROW_S = 10, 7
ROWS = 3
# ±4 mV holds any real QRS. Beyond it the trace is cut off, never shrunk.
REACH_MM = 40
UNCALIBRATED_HEIGHT_MM = 15
FINE, BOLD = HexColor("#f9e3e2"), HexColor("#eeb4b1")
MARKED, MARKED_EDGE = HexColor("#efe7f9"), HexColor("#7a35c9")


def strip(result: Result) -> list[Flowable]:
    rows, is_cut_off = paper(result, _starts(result))
    lasts = _("The recording lasts %s.") % length_of_time(result.report["duration_s"])
    return [
        text.paragraph(title(result), text.HEADING),
        *rows,
        text.paragraph(f"{caption(result, is_cut_off=is_cut_off)} {lasts}", text.SMALL),
    ]


def paper(
    result: Result, starts_s: Sequence[float], place: Place | None = None
) -> tuple[list[Drawing], bool]:
    """Return a row for each start, all of one height, and whether the trace runs off them."""
    rows = [charts.strip(result, start_s, ROW_S) for start_s in starts_s]
    known = np.array(
        [value for row in rows for value in row["samples"] if value is not None] or [0]
    )
    if result.report["calibrated"]:
        gain = float(MM_PER_MV)
    else:
        # By the beats' own height, or the noise of a pause would be drawn as large as they.
        spans = result.report["evidence"]["scale"]
        gain = UNCALIBRATED_HEIGHT_MM / (spans[0] if spans else np.ptp(known) or 1)
    low = max(5 * floor(min(known.min() * gain - 1, -5) / 5), -REACH_MM)
    high = min(5 * ceil(max(known.max() * gain + 4, 15) / 5), REACH_MM)
    drawings = [_row(result, row, gain, (low, high), place) for row in rows]
    return drawings, bool(np.abs(known).max() * gain > REACH_MM)


def title(result: Result) -> str:
    flipped = result.job.corrections.get("flip") and _("polarity flipped")
    return text.listed(_("Lead %s") % result.lead, flipped, _scale(result))


def caption(result: Result, *, is_cut_off: bool) -> str:
    sentences = (
        _("%s, when printed at 100 %%.") % _scale(result),
        result.report["windows"] and _("The trace is cleaned, and atypical cycles are labelled."),
        _("It is cut off at the paper’s edge.") if is_cut_off else "",
    )
    return " ".join(filter(None, sentences))


def _scale(result: Result) -> str:
    return _("25 mm/s, 10 mm/mV") if result.report["calibrated"] else _("25 mm/s, not calibrated")


def _starts(result: Result) -> list[int]:
    """Begin with the window that was measured, and add a row if that shows no atypical cycle."""
    report = result.report
    measured = report["window"] is not None and report["windows"]
    first = int(report["windows"][report["window"]]["start_s"]) if measured else 0
    starts = list(range(first, max(ceil(report["duration_s"] - 0.5), first + 1), ROW_S))[:ROWS]
    cycles = read_array(result, "cycles")
    atypical_s = cycles["time_s"][cycles["atypical"]]
    if len(atypical_s) and not np.any((atypical_s >= first) & (atypical_s < starts[-1] + ROW_S)):
        starts.append(max(0, int(atypical_s[0]) - ROW_S // 2))
    return sorted(starts)


def _row(
    result: Result, row: charts.Json, gain: float, edges: tuple[int, int], place: Place | None
) -> Drawing:
    """`edges` are the paper's bottom and top, in millimetres from the zero line."""
    low, high = edges
    below = 5 * mm
    drawing = sheet(WIDTH, (high - low) * mm + below)
    zero, top = below - low * mm, drawing.height

    def x(time_s: float) -> float:
        return float(LEAD_IN_MM + min(max(time_s - row["start_s"], 0), ROW_S) * MM_PER_S) * mm

    if place and (width := x(place.end_s) - x(place.start_s)):
        look: Any = {"fillColor": MARKED, "strokeColor": None}
        drawing.add(Rect(x(place.start_s), below, width, top - below, **look))
        # A bar under the shade, so that it shows in grey print too.
        drawing.add(stroke([x(place.start_s), x(place.end_s)], [below] * 2, MARKED_EDGE, 3))
    for step, colour in ((1, FINE), (5, BOLD)):
        for across in range(0, round(WIDTH / mm) + 1, step):
            drawing.add(
                Line(across * mm, below, across * mm, top, strokeColor=colour, strokeWidth=0.3)
            )
        for up in range(low, high + 1, step):
            drawing.add(
                Line(0, zero + up * mm, WIDTH, zero + up * mm, strokeColor=colour, strokeWidth=0.3)
            )
    if result.report["calibrated"]:
        mark = np.array([(1, 0), (2.5, 0), (2.5, 1), (7.5, 1), (7.5, 0), (9, 0)])
        drawing.add(stroke(mark[:, 0] * mm, zero + mark[:, 1] * MM_PER_MV * mm, text.INK, 0.7))

    rate_hz = result.report["evidence"]["rate_hz"]
    for is_gap, run in groupby(enumerate(row["samples"]), lambda sample: sample[1] is None):
        if not is_gap and len(samples := np.array(list(run))) > 1:
            along = [x(row["first_sample_s"] + index / rate_hz) for index in samples[:, 0]]
            drawing.add(
                stroke(along, zero + np.clip(samples[:, 1] * gain, low, high) * mm, text.INK, 0.6)
            )
    for second in range(ceil(row["start_s"]), ceil(row["start_s"] + ROW_S - 0.3)):
        drawing.add(label(x(second), below - 3 * mm, clock(second)))
    free_from = 0.0
    for cycle in (cycle for cycle in row["cycles"] if cycle["atypical"]):
        at = x(cycle["time_s"])
        drawing.add(label(at, top - 5.5 * mm, "•", colour=text.ALERT))
        # In a fast run every beat has its dot, and only some have room for the reason.
        reason = label(
            at, top - 3 * mm, REASONS.get(cycle["reason"], _("Atypical")), colour=text.ALERT
        )
        left, _bottom, right, _top = reason.getBounds()
        if left >= free_from:
            drawing.add(reason)
            free_from = right + mm
    for stretch in row["rejected"]:
        ends = [x(stretch["start_s"]), x(stretch["end_s"])]
        drawing.add(stroke(ends, [below + mm] * 2, text.CAUTION, 1.5))
        drawing.add(label(sum(ends) / 2, below + 2 * mm, _("Left out"), colour=text.CAUTION))
    return drawing
