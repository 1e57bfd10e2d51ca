from django import template

from webapp.clinical.pulse.study import is_due
from webapp.ecg.recordings.models import Recording

register = template.Library()


@register.filter
def has_pulse(recording: Recording) -> bool:
    return is_due(recording.layout)
