"""What a result of several leads shows under its sheet: values, averaged cycles and portraits."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings import paper
from webapp.ecg.recordings.measures import CONVENTIONAL, Measure, with_values
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_array
from webapp.ecg.recordings.sheet import marked_leads
from webapp.ecg.recordings.sheet_layout import label
from webapp.ecg.recordings.sparklines import portrait_outline

# The heights among the conventional values are one lead's, and the table has those of each.
OF_ALL_LEADS = tuple(measure for measure in CONVENTIONAL if not measure.key.endswith("_mv"))
AXES = (
    Measure("p", _("P axis"), "°", 0, _("In the frontal plane")),
    Measure("qrs", _("QRS axis"), "°", 0, _("Lead I is 0°, aVF is 90°")),
    Measure("t", _("T axis"), "°", 0, _("In the frontal plane")),
)
LEAD_VALUES = (
    Measure("q_mv", "Q", _("mV"), 2, ""),
    Measure("q_ms", _("Q width"), _("ms"), 0, ""),
    Measure("r_mv", "R", _("mV"), 2, ""),
    Measure("s_mv", "S", _("mV"), 2, ""),
    Measure("st_j_mv", _("ST at J"), _("mV"), 2, ""),
    Measure("st_mv", _("ST at J + 60 ms"), _("mV"), 2, ""),
    Measure("t_mv", "T", _("mV"), 2, ""),
    Measure("beta_t", "β_T", "", 2, ""),
)
CLASSES = {
    "infarction": _("Infarction"),
    "st_t": _("ST or T change"),
    "conduction": _("Conduction disturbance"),
    "hypertrophy": _("Hypertrophy"),
}
# The marks that the intervals are measured between.
MARKS = ("p_onset_s", "p_offset_s", "qrs_onset_s", "qrs_offset_s", "t_offset_s")
# A cycle is drawn at least this far around its beat, so that a wave that was missed is still seen.
USUAL_REACH_S = (-0.22, 0.42)
# Baseline before the first mark and after the last.
MARGIN_S = 0.08
# Twice the sheet's speed, as is usual for averaged cycles.
MM_PER_S = 2 * paper.MM_PER_S


@dataclass(frozen=True)
class Tile:
    name: str
    label: str
    remark: str
    # Both are empty for a lead that was left out.
    cycle: list[str]
    portrait: str
    beta_t: float | None


def for_page(result: Result) -> dict[str, Any]:
    report, leads = result.report, marked_leads(result)
    values = {each["lead"]: each for each in report["lead_values"]}
    axes, scores = report["axes_deg"], report["class_scores"]
    return {
        "global_values": [
            *with_values(OF_ALL_LEADS, report),
            *(with_values(AXES, axes) if axes else ()),
        ],
        "class_scores": [(name, scores[key]) for key, name in CLASSES.items()] if scores else [],
        "lead_columns": [(lead["name"], label(lead), paper.remark(lead)) for lead in leads],
        "lead_rows": [
            (measure, [values.get(lead["name"], {}).get(measure.key) for lead in leads])
            for measure in (LEAD_VALUES if values else ())
        ],
        **_drawings(result, values),
    }


def _drawings(result: Result, values: dict[str, Any]) -> dict[str, Any]:
    averages = read_array(result, "lead_averages")
    if not len(averages):
        return {}
    time_s = read_array(result, "averaged")[0]
    marks_s = [at_s for name in MARKS if (at_s := result.wave_marks.get(name)) is not None]
    reach_s = (*USUAL_REACH_S, *marks_s)
    shown = (time_s >= min(reach_s) - MARGIN_S) & (time_s <= max(reach_s) + MARGIN_S)
    # The beat stands on a bold line, at zero.
    x_mm = MM_PER_S * time_s[shown]
    cycles = averages[:, 0, shown]
    heights = cycles * paper.scale(cycles, result.report["calibrated"])
    read = iter(zip(heights, averages, strict=True))
    tiles = []
    for lead in marked_leads(result):
        cycle, portrait = [], ""
        if lead["is_read"]:
            own, (z, dz) = next(read)
            cycle, portrait = paper.polylines(x_mm, own), portrait_outline(z, dz)
        beta_t = values.get(lead["name"], {}).get("beta_t")
        tiles.append(Tile(lead["name"], label(lead), paper.remark(lead), cycle, portrait, beta_t))
    above, below = (paper.to_bold_line(paper.peak(side) + 1) for side in (heights, -heights))
    return {
        "tiles": tiles,
        "cycle_box": f"{x_mm[0]:.1f} {-above} {x_mm[-1] - x_mm[0]:.1f} {above + below}",
        "cycle_paper": f"M{x_mm[0]:.1f} {-above}H{x_mm[-1]:.1f}V{below}H{x_mm[0]:.1f}z",
        "cycle_marks": "".join(f"M{MM_PER_S * at_s:.2f} {-above}V{below}" for at_s in marks_s),
    }
