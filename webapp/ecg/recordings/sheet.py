"""The sheet of a result that has several leads."""

import math
from typing import Any

from webapp.ecg.recordings import charts, paper, sheet_layout
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_leads
from webapp.ecg.recordings.sheet_layout import SHEET_S, Lead, label

# A recording that is longer than the sheet by less than this gets no second page.
LEAST_REMAINDER_S = 0.25


def marked_leads(result: Result) -> list[Lead]:
    """Return the result's leads, each saying whether swapped cables changed it."""
    swapped = {
        name
        for finding in (*result.report["findings"], *result.report["notes"])
        if finding["code"] == "electrodes_swapped" and "cables" in finding["values"]
        for name in finding["leads"]
    }
    return [lead | {"is_swapped": lead["name"] in swapped} for lead in result.lead_traces]


def for_page(result: Result) -> dict[str, Any]:
    """Open on the part of the recording that was measured."""
    report = result.report
    at_s = 0 if report["window"] is None else report["windows"][report["window"]]["start_s"]
    leads = marked_leads(result)
    layouts = sheet_layout.layouts(leads)
    return {
        "layouts": [(name, name.replace("x", " × ")) for name in layouts],
        "left_out_leads": [label(lead) for lead in leads if not lead["is_read"]],
        "swapped_leads": [label(lead) for lead in leads if lead["is_swapped"]],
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
            marked_leads(result),
            read_leads(result, round(start_s * rate_hz), round(end_s * rate_hz)),
            rate_hz,
            calibrated=report["calibrated"],
            layout=layout,
            gain=gain,
            bands_s=[(start - start_s, end - start_s) for start, end in atypical_s],
        ),
    }
