"""The numbers on a recording's page, each with its unit and a line that explains it."""

from dataclasses import dataclass
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings import contributions
from webapp.ecg.recordings.charts import MOST_INTERVALS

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

# The scale under β_T. A value beyond it sits at its end.
BETA_T_SCALE = (0.3, 1.3)


def for_page(report: dict[str, Any]) -> dict[str, Any]:
    windows = report["windows"]
    return {
        "conventional": [(measure, report[measure.key]) for measure in CONVENTIONAL],
        "variability": [(m, report["hrv"][m.key]) for m in VARIABILITY] if report["hrv"] else [],
        "plots_are_partial": report["hrv"] and report["hrv"]["intervals"] > MOST_INTERVALS,
        "t_wave": T_WAVES.get(report["t_wave"]),
        "scale": _beta_t_scale(report),
        "scale_ends": BETA_T_SCALE,
        "reasons": list(REASONS.items()),
        "contributions": contributions.rows(report),
        "has_course": len(windows) > 1 and any(w["beta_t"] is not None for w in windows),
        "left_out_s": sum(part["end_s"] - part["start_s"] for part in report["rejected"]),
    }


def _beta_t_scale(report: dict[str, Any]) -> dict[str, str] | None:
    """Return positions along the scale, as SVG percentages."""
    if (value := report["beta_t"]) is None:
        return None
    low, high = report["beta_t_interval"] or (value, value)
    marks = {"value": value, "low": low, "high": high}
    marks["threshold"] = report["options"]["thresholds"]["beta_t"]
    start, end = BETA_T_SCALE
    return {name: f"{min(max((x - start) / (end - start), 0), 1):.1%}" for name, x in marks.items()}
