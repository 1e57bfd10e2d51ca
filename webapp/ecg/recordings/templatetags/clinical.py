"""How times, numbers and the method's symbols are written."""

import json
import re

from django import template
from django.template.defaultfilters import floatformat
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.findings.sentences import clock
from analysis.result import Episode, Finding

register = template.Library()
register.filter(clock)

SEVERITIES = {
    "urgent": gettext_lazy("Urgent"),
    "attention": gettext_lazy("Attention"),
    "borderline": gettext_lazy("Borderline"),
    "note": gettext_lazy("Note"),
}


@register.filter
def severity(finding: Finding) -> str:
    return str(SEVERITIES[finding.severity])


@register.filter
def leads_as_json(finding: Finding) -> str:
    return json.dumps(finding.leads)


@register.filter
def number(value: float | None, decimals: int) -> str:
    """Round as the findings' stored sentences do. `floatformat` alone rounds each half up."""
    if value is None:
        return "—"
    return floatformat(f"{value:.{decimals}f}", decimals).replace("-", "−")


@register.filter
def symbols(text: str) -> SafeString:
    """Escape the text, then set β_T, α_QRS and σ_QRS with their subscripts."""
    return mark_safe(re.sub(r"([αβσ])_(T|QRS)\b", r"\1<sub>\2</sub>", escape(str(text))))


@register.filter
def duration(seconds: float) -> str:
    """Under a minute, the tenths of a second matter."""
    return _("%s s") % number(seconds, 1) if seconds < 60 else length_of_time(seconds)


@register.filter
def lasting(episode: Episode) -> str:
    return duration(episode.end_s - episode.start_s)


@register.filter
def length_of_time(seconds: float) -> str:
    """Return the two largest units: 40 s, 30 min 6 s, 24 h."""
    minutes, second = divmod(max(1, round(seconds)), 60)
    hour, minute = divmod(minutes, 60)
    parts = [(hour, _("h")), (minute, _("min")), (0 if hour else second, _("s"))]
    return " ".join(f"{count} {unit}" for count, unit in parts if count)
