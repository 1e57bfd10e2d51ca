"""The score's table: what was measured, beside what the model counted in its place."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from webapp.ecg.recordings.templatetags.clinical import number

# These stand among the page's values too, and must read the same there.
INTERVALS = {"qrs_duration": "qrs_ms", "pr_interval": "pr_ms"}
# Release 0.1.0 stored the other features only as it counted them, within these ranges.
RANGES_IN_0_1_0 = {
    "t_height": (-8, 25),
    "t_fall": (0.3, 5),
    "st_t_dip": (-0.12, 0),
    "qrs_start": (-20, 30),
}


@dataclass(frozen=True)
class Row:
    label: str
    measured: str
    remark: str
    effect: float
    # The end of a bar that starts in the middle, as an SVG percentage.
    bar_end: str


def rows(report: dict[str, Any]) -> list[Row]:
    """Return the features, strongest first."""
    features = report["repolarisation_features"]
    reach = max([1.0, *(abs(feature["effect"]) for feature in features)])
    return [
        Row(
            feature["label"],
            *_wording(feature, report),
            feature["effect"],
            f"{0.5 + feature['effect'] / reach / 2:.1%}",
        )
        for feature in sorted(features, key=lambda feature: -abs(feature["effect"]))
    ]


def _wording(feature: dict[str, Any], report: dict[str, Any]) -> tuple[str, str]:
    name, unit, counted = feature["feature"], feature["unit"], feature["value"]
    decimals = 0 if name in INTERVALS else 2
    as_counted = number(counted, decimals)
    if name in INTERVALS:
        measured = report[INTERVALS[name]]
    elif "measured" in feature or name not in RANGES_IN_0_1_0:
        measured = feature.get("measured", counted)
    else:
        low, high = RANGES_IN_0_1_0[name]
        return f"{as_counted} {unit}", {low: _("or less"), high: _("or more")}.get(counted, "")
    remark = _("counted as %s") % as_counted
    if measured is None:
        return _("Not measured"), remark
    as_measured = number(measured, decimals)
    return f"{as_measured} {unit}", "" if as_measured == as_counted else remark
