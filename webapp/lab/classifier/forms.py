from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings.models import Recording
from webapp.lab.classifier.models import LONGEST_CLASS_NAME, Label


class LabelForm(forms.Form):
    name = forms.CharField(
        label=_("Class"),
        required=False,
        max_length=LONGEST_CLASS_NAME,
        help_text=_("Choose a class or type a new one. Save it empty to remove the label."),
        widget=forms.TextInput({"list": "class-names", "autocomplete": "off"}),
    )

    def __init__(self, recording: Recording, data: Any = None) -> None:
        stored = Label.objects.filter(recording=recording).values("name").first()
        super().__init__(data, initial=dict(stored or {}), auto_id="class-%s")
