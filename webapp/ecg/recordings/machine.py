"""The recording machine's own word in a stored report. Those of 0.1.0 have none."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from analysis.formats.machine.acute import acute_term
from webapp.ecg.recordings.measures import Text

_MEASURES = (
    ("heart_rate_bpm", _("Heart rate"), _("bpm")),
    ("pr_ms", "PR", _("ms")),
    ("qrs_ms", "QRS", _("ms")),
    ("qt_ms", "QT", _("ms")),
    ("qtc_ms", "QTc", _("ms")),
    ("p_axis_deg", _("P axis"), "°"),
    ("qrs_axis_deg", _("QRS axis"), "°"),
    ("t_axis_deg", _("T axis"), "°"),
)


@dataclass(frozen=True)
class Pair:
    key: str
    label: Text
    unit: Text
    theirs: float
    ours: float | None


def acute_words(machine: Mapping[str, Any] | None) -> str:
    """Return the statements that cannot wait, as one line; nothing if there are none."""
    if not (machine and machine["is_acute"]):
        return ""
    # The stored flag holds, even if a later release would judge the words otherwise.
    statements = machine["statements"]
    return "; ".join(list(filter(acute_term, statements)) or statements)


def beside_ours(report: Mapping[str, Any]) -> list[Pair]:
    """Pair each value that the machine gives with our own."""
    theirs = (report.get("machine") or {}).get("measurements", {})
    axes = {f"{wave}_axis_deg": value for wave, value in (report.get("axes_deg") or {}).items()}
    ours = {**report, **axes}
    return [
        Pair(key, label, unit, theirs[key], ours.get(key))
        for key, label, unit in _MEASURES
        if key in theirs
    ]
