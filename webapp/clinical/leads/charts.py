"""What the page draws of a finished study."""

from typing import Any

import numpy as np

from analysis.signals.leads import STANDARD_LEADS
from webapp.clinical.leads import paper
from webapp.ecg.recordings.charts import listed
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_array
from webapp.ecg.studies.models import Study

# Enough cycles to see their spread, and few enough to turn smoothly in 3-D.
PORTRAIT_S = 30


def for_page(
    study: Study, result: Result | None, stretch_s: tuple[float, float], at_s: float
) -> dict[str, Any]:
    summary, arrays = study.summary, study.read_arrays()
    rate_hz, (start_s, end_s) = summary["rate_hz"], stretch_s

    def samples(from_s: float, length_s: float) -> slice:
        first = round((from_s - start_s) * rate_hz)
        return slice(first, first + round(length_s * rate_hz))

    sheet = paper.sheet(summary, arrays.pop("signals")[:, samples(at_s, paper.SHEET_S)])
    from_s = max(start_s, min(at_s, end_s - PORTRAIT_S))
    to_s = min(from_s + PORTRAIT_S, end_s)
    atypical = _atypical_s(result, from_s, to_s)
    on_sheet = (np.clip(np.array(span) - at_s, 0, paper.SHEET_S) for span in atypical)
    bands_mm = (paper.GUTTER_MM + paper.MM_PER_S * span for span in on_sheet if np.ptp(span))
    order = {name: place for place, name in enumerate(STANDARD_LEADS)}
    percents = summary["percents"]
    return {
        "sheet": sheet,
        "bands": [(round(left), round(right - left)) for left, right in bands_mm],
        "leads": sorted(summary["leads"], key=lambda lead: order.get(lead["name"], len(order))),
        "derived": [lead["name"] for lead in summary["leads"] if lead["is_derived"]],
        "lead_count": len(percents),
        "in_two": sum(percents[:2]),
        "in_three": sum(percents[:3]),
        "portraits": {
            "start_s": from_s,
            "end_s": to_s,
            "rate_hz": rate_hz,
            "percents": percents,
            "atypical": atypical,
            "curves": {name: listed(c[samples(from_s, PORTRAIT_S)]) for name, c in arrays.items()},
        },
    }


def _atypical_s(result: Result | None, from_s: float, to_s: float) -> list[list[float]]:
    """Take the cycles from the result that is shown, so that a clinician's corrections hold."""
    if result is None or not result.cycle_count:
        return []
    cycles = read_array(result, "cycles")
    cycles = cycles[cycles["atypical"]]
    spans = (
        np.column_stack([cycles["start"], cycles["stop"]]) / result.report["evidence"]["rate_hz"]
    )
    return list(spans[(spans[:, 1] > from_s) & (spans[:, 0] < to_s)].tolist())
