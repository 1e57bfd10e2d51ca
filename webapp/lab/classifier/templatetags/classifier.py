from typing import Any

from django import template

from webapp.core import stale_forms
from webapp.ecg.recordings.models import Recording
from webapp.lab.classifier import output, services
from webapp.lab.classifier.forms import LabelForm

register = template.Library()


@register.inclusion_tag("classifier/_panel.html", takes_context=True)
def classifier_panel(context: template.RequestContext, recording: Recording) -> dict[str, Any]:
    form = LabelForm(recording)
    return {
        "recording": recording,
        "output": output.classify(recording),
        "names": services.class_names(recording.patient.site),
        "form": form,
        "stale": stale_forms.check(context.request, form),
    }
