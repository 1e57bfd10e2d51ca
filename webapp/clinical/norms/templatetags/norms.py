from typing import Any

from django import template

from webapp.clinical.norms import services
from webapp.clinical.norms.models import Exclusion, Standing
from webapp.ecg.recordings.models import Condition, Recording
from webapp.ecg.recordings.templatetags.clinical import number

register = template.Library()

# The picture reaches this far to each side of the norm, in half-widths of its band.
REACH = 2.5


@register.filter
def signed(value: float | None) -> str:
    """Return +0.15, −0.15 or 0.00."""
    return ("+" if value and round(value, 2) > 0 else "") + number(value, 2)


@register.inclusion_tag("norms/_standing.html")
def norm_panel(recording: Recording) -> dict[str, Any]:
    standing: Standing | None = getattr(recording, "standing", None)
    context = {"recording": recording, "standing": standing}
    if standing is None:
        exclusions = Exclusion.objects.in_force().filter(recording=recording)
        exclusion = exclusions.select_related("made_by").first()
        result = recording.result
        is_barred = result and services.is_barred_by_rhythm(
            result.algorithm_version, result.rhythm, result.report["findings"]
        )
        at_rest = recording.condition == Condition.REST
        return context | {"exclusion": exclusion, "at_rest": at_rest, "is_barred": is_barred}
    if standing.change is None or standing.centre is None or standing.high is None:
        return context | {"needed": _needed_now(recording)}
    half_widths = standing.change / (standing.high - standing.centre)
    marks = {"low": -1, "high": 1, "value": min(max(half_widths, -REACH), REACH)}
    return context | {
        "scale": {name: f"{0.5 + x / REACH / 2:.1%}" for name, x in marks.items()},
        "is_outside": abs(half_widths) > 1,
    }


def _needed_now(recording: Recording) -> int:
    """Later recordings may have completed the norm that this one began."""
    groups = services.current(recording.patient)
    return next((group.needed for group in groups if recording.pk in group.assessments), 0)
