"""The values that are set side by side, and printed."""

from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings.measures import CONVENTIONAL, Measure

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
