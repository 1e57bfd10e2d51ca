"""The numbers on a recording's page, each with its unit and a line that explains it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings import contributions

Text = str | Promise


@dataclass(frozen=True)
class Measure:
    key: str
    label: Text
    unit: Text
    decimals: int
    meaning: Text


CONVENTIONAL = (
    Measure("heart_rate_bpm", _("Heart rate"), _("bpm"), 0, _("Beats a minute")),
    Measure("pr_ms", "PR", _("ms"), 0, _("Start of P to start of QRS")),
    Measure("qrs_ms", "QRS", _("ms"), 0, _("Width of the complex")),
    Measure("qt_ms", "QT", _("ms"), 0, _("Start of QRS to end of T")),
    Measure("qtc_ms", "QTc", _("ms"), 0, _("Corrected by Fridericia")),
    Measure("st_mv", _("ST level"), _("mV"), 2, _("Against the baseline")),
    Measure("t_amplitude_mv", _("T amplitude"), _("mV"), 2, _("Peak of the T wave")),
)
# Results of 0.1.0 lack it, so it is not among the values that any two results can be compared by.
QTC_BAZETT = Measure("qtc_bazett_ms", "QTcB", _("ms"), 0, _("Corrected by Bazett"))
QTC_FRIDERICIA = Measure("qtc_ms", "QTcF", _("ms"), 0, _("Corrected by Fridericia"))
VARIABILITY = (
    Measure("mean_nn_ms", _("Mean NN"), _("ms"), 0, _("Between normal beats")),
    Measure("sdnn_ms", "SDNN", _("ms"), 0, _("Overall spread")),
    Measure("rmssd_ms", "RMSSD", _("ms"), 0, _("Beat-to-beat change")),
    Measure("pnn50_percent", "pNN50", "%", 1, _("Changes over 50 ms")),
    Measure("stress_index", _("Stress index"), "", 0, _("Baevsky’s; high if rigid")),
    Measure("lf_ms2", "LF", _("ms²"), 0, _("Power at 0.04–0.15 Hz")),
    Measure("hf_ms2", "HF", _("ms²"), 0, _("Power at 0.15–0.4 Hz")),
    Measure("lf_hf", "LF/HF", "", 2, _("Ratio of the two")),
)
T_WAVES = {
    "upright": _("upright T wave"),
    "inverted": _("inverted T wave"),
    "flat": _("flat T wave"),
    "biphasic": _("biphasic T wave"),
}
REASONS = {
    "shape": _("Unusual shape"),
    "early": _("Early"),
    "artefact": _("Artefact"),
    "excluded": _("Excluded"),
}
PAPERS_ANSWERS = {
    "normal": _("By the papers’ rule alone: normal."),
    "attention": _("By the papers’ rule alone: attention."),
}
POLICIES = {
    "evidence": _("Judged by the evidence policy: β_T alone is at most borderline."),
    "papers": _("Judged by the papers’ policy: β_T over the threshold needs attention."),
}

# The scale under β_T. A value beyond it sits at its end.
BETA_T_SCALE = (0.3, 1.3)


def for_page(report: dict[str, Any]) -> dict[str, Any]:
    windows = report["windows"]
    return {
        "conventional": with_values(CONVENTIONAL, report),
        "papers_answer": PAPERS_ANSWERS.get(report["beta_t_rule"]),
        "policy": policy(report),
        "variability": [(m, report["hrv"][m.key]) for m in VARIABILITY] if report["hrv"] else [],
        "t_wave": T_WAVES.get(report["t_wave"]),
        "scale": _beta_t_scale(report),
        "scale_ends": BETA_T_SCALE,
        "reasons": list(REASONS.items()),
        "contributions": contributions.rows(report),
        "has_course": len(windows) > 1 and any(w["beta_t"] is not None for w in windows),
        "left_out_s": sum(part["end_s"] - part["start_s"] for part in report["rejected"]),
    }


def with_values(
    measures: Iterable[Measure], report: dict[str, Any]
) -> list[tuple[Measure, float | None]]:
    """Pair each with its value. Where a result has both QTc, they stand together, each named."""
    pairs = []
    for measure in measures:
        if measure.key == "qtc_ms" and QTC_BAZETT.key in report:
            pairs += [(QTC_FRIDERICIA, report["qtc_ms"]), (QTC_BAZETT, report[QTC_BAZETT.key])]
        else:
            pairs.append((measure, report[measure.key]))
    return pairs


def policy(report: dict[str, Any]) -> Text:
    """Release 0.1.0 recorded no policy, and knew only the papers'."""
    return POLICIES[report["options"].get("policy", "papers")]


def _beta_t_scale(report: dict[str, Any]) -> dict[str, str] | None:
    """Return positions along the scale, as SVG percentages."""
    if (value := report["beta_t"]) is None:
        return None
    low, high = report["beta_t_interval"] or (value, value)
    marks = {"value": value, "low": low, "high": high}
    marks["threshold"] = report["options"]["thresholds"]["beta_t"]
    start, end = BETA_T_SCALE
    return {name: f"{min(max((x - start) / (end - start), 0), 1):.1%}" for name, x in marks.items()}
