from django import forms
from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings.revision_forms import PastTimeField


class ExclusionForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=300,
        widget=forms.TextInput({"autofocus": True}),
        help_text=_("For example: fever, or electrodes in the wrong place."),
    )


class RestartForm(forms.Form):
    starts_at = PastTimeField(
        label=_("Start again from"),
        help_text=_("Recordings made at this time or later form the new norm."),
    )
    reason = forms.CharField(
        label=_("Reason"),
        max_length=300,
        widget=forms.TextInput({"autofocus": True}),
        help_text=_("For example: a new treatment, or an operation."),
    )
