"""The values that are set side by side, and printed."""

import re
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from analysis.result import Finding
from analysis.signals.leads import spelled
from webapp.ecg.recordings.each_lead import AXES, OF_ALL_LEADS
from webapp.ecg.recordings.measures import CONVENTIONAL, Measure
from webapp.ecg.recordings.models import Result

BETA_T = Measure("beta_t", "β_T", "", 2, _("Symmetry of the T wave"))
HEART_RATE = CONVENTIONAL[0]
VALUES = (
    BETA_T,
    *CONVENTIONAL,
    Measure("repolarisation_score", _("Repolarisation score"), "", 2, _("0 to 1; higher is worse")),
    Measure(
        "alpha_qrs_deg", "α_QRS", "°", 0, _("Loop’s tilt in the portrait; not the electrical axis")
    ),
    Measure("sigma_qrs", "σ_QRS", "", 3, _("Spread of the typical cycles")),
)
MACHINE_VALUES = (*OF_ALL_LEADS, *(replace(axis, key=f"{axis.key}_axis_deg") for axis in AXES))


def with_leads(finding: Finding, result: Result) -> str:
    """Return the message and its leads, unless it names them or the result has only one."""
    names = [spelled(name) for name in finding.leads]
    unsaid = (not re.search(rf"(?<!\w){re.escape(name)}(?!\w)", finding.message) for name in names)
    if result.leads and any(unsaid):
        return f"{finding.message} ({', '.join(names)})"
    return finding.message
