"""The strip, on ECG paper at its true size."""

from collections.abc import Sequence
from math import ceil, floor
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from reportlab.graphics.shapes import Drawing, Rect
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from analysis.findings.sentences import clock
from webapp.core.pdf import text
from webapp.core.pdf.document import WIDTH
from webapp.ecg.recordings import charts
from webapp.ecg.recordings.measures import REASONS
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.paper import GUTTER_MM, MM_PER_MV, MM_PER_S
from webapp.ecg.recordings.places import Place
from webapp.ecg.recordings.results import read_array, read_leads
from webapp.ecg.recordings.templatetags.clinical import length_of_time
from webapp.exchange.printing.paper import (
    UNCALIBRATED_HEIGHT_MM,
    calibrate,
    rule,
    trace,
)
from webapp.exchange.printing.plot import label, sheet, stroke

# With the calibration mark, this fills the width of a page.
ROW_S = 7
ROWS = 3
# ±4 mV holds any real QRS. Beyond it the trace is cut off, never shrunk.
REACH_MM = 40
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
    result: Result, starts_s: Sequence[float], place: Place | None = None, lead: str = ""
) -> tuple[list[Drawing], bool]:
    """Return a row for each start, all of one height, and whether the trace runs off them."""
    rows = [_stretch(result, start_s, lead) for start_s in starts_s]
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


def title(result: Result, lead: str = "") -> str:
    flipped = result.job.corrections.get("flip") and _("polarity flipped")
    return text.listed(_("Lead %s") % (lead or result.lead), flipped, scale(result))


def caption(result: Result, *, is_cut_off: bool) -> str:
    sentences = (
        _("%s, when printed at 100 %%.") % scale(result),
        result.report["windows"] and _("The trace is cleaned, and atypical cycles are labelled."),
        _("It is cut off at the paper’s edge.") if is_cut_off else "",
    )
    return " ".join(filter(None, sentences))


def scale(result: Result) -> str:
    return _("25 mm/s, 10 mm/mV") if result.report["calibrated"] else _("25 mm/s, not calibrated")


def measured_from_s(result: Result) -> int:
    report = result.report
    measured = report["window"] is not None and report["windows"]
    return int(report["windows"][report["window"]]["start_s"]) if measured else 0


def _stretch(result: Result, start_s: float, lead: str) -> charts.Json:
    """Return a row of the portrait's lead, or of another if one is named."""
    row = charts.strip(result, start_s, ROW_S)
    if not lead or lead == result.lead:
        return row
    evidence = result.report["evidence"]
    index = [each["name"] for each in result.lead_traces].index(lead)
    first = round(row["first_sample_s"] * evidence["rate_hz"])
    samples = read_leads(result, first, first + len(row["samples"]))[index]
    return row | {"samples": charts.listed(samples)}


def _starts(result: Result) -> list[int]:
    """Begin with the window that was measured, and add a row if that shows no atypical cycle."""
    report, first = result.report, measured_from_s(result)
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
        return float(GUTTER_MM + min(max(time_s - row["start_s"], 0), ROW_S) * MM_PER_S) * mm

    if place and (width := x(place.end_s) - x(place.start_s)):
        look: Any = {"fillColor": MARKED, "strokeColor": None}
        drawing.add(Rect(x(place.start_s), below, width, top - below, **look))
        # A bar under the shade, so that it shows in grey print too.
        drawing.add(stroke([x(place.start_s), x(place.end_s)], [below] * 2, MARKED_EDGE, 3))
    rule(drawing, below)
    if result.report["calibrated"]:
        calibrate(drawing, zero)
    samples = np.array(row["samples"], float)
    time_s = row["first_sample_s"] + np.arange(len(samples)) / result.report["evidence"]["rate_hz"]
    along = np.array([x(at_s) for at_s in time_s])
    trace(drawing, along, zero + np.clip(samples * gain, low, high) * mm)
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
