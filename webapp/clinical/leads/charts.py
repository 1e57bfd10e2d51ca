"""What the page draws of a finished study."""

from typing import Any

from analysis.signals.leads import STANDARD_LEADS
from webapp.ecg.recordings import paper
from webapp.ecg.recordings.charts import atypical_spans_s, listed
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.sheet_layout import SHEET_S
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

    from_s = max(start_s, min(at_s, end_s - PORTRAIT_S))
    to_s = min(from_s + PORTRAIT_S, end_s)
    # From the result that is shown, so that a clinician's corrections hold.
    atypical = atypical_spans_s(result, from_s, to_s) if result else []
    places = {name: place for place, name in enumerate(STANDARD_LEADS)}
    names = [lead["name"] for lead in summary["leads"]]
    order = sorted(range(len(names)), key=lambda at: places.get(names[at], len(places)))
    leads = [summary["leads"][at] | {"standard": names[at], "is_read": True} for at in order]
    percents = summary["percents"]
    return {
        "paper": paper.sheet(
            leads,
            arrays.pop("signals")[order, samples(at_s, SHEET_S)],
            rate_hz,
            calibrated=summary["calibrated"],
            bands_s=[(start - at_s, end - at_s) for start, end in atypical],
        ),
        "leads": leads,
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
