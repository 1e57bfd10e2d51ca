"""The sheet of a result that has several leads."""

import math
from typing import Any

from webapp.ecg.recordings import charts, paper, sheet_layout
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_leads
from webapp.ecg.recordings.sheet_layout import SHEET_S

# A recording that is longer than the sheet by less than this gets no second page.
LEAST_REMAINDER_S = 0.25


def for_page(result: Result) -> dict[str, Any]:
    """Open on the part of the recording that was measured."""
    report = result.report
    at_s = 0 if report["window"] is None else report["windows"][report["window"]]["start_s"]
    layouts = sheet_layout.layouts(result.lead_traces)
    return {
        "layouts": [(name, name.replace("x", " × ")) for name in layouts],
        "left_out_leads": [lead["name"] for lead in result.lead_traces if not lead["is_read"]],
        **at(result, at_s, layouts[0], paper.MM_PER_MV),
    }


def at(result: Result, time_s: float, layout: str, gain: int) -> dict[str, Any]:
    """Return the page that starts at this second, or the last one."""
    report = result.report
    rate_hz, duration_s = report["evidence"]["rate_hz"], report["duration_s"]
    latest_s = max(0, math.ceil(duration_s - SHEET_S - LEAST_REMAINDER_S))
    start_s = int(min(time_s, latest_s))
    end_s = min(start_s + SHEET_S, duration_s)
    atypical_s = charts.atypical_spans_s(result, start_s, end_s)
    return {
        "sheet_s": (start_s, end_s),
        "latest_s": latest_s,
        "paper": paper.sheet(
            result.lead_traces,
            read_leads(result, round(start_s * rate_hz), round(end_s * rate_hz)),
            rate_hz,
            calibrated=report["calibrated"],
            layout=layout,
            gain=gain,
            bands_s=[(start - start_s, end - start_s) for start, end in atypical_s],
        ),
    }
