from typing import Any

from django import forms
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext_lazy as _

from webapp.acquisition.live.models import LiveSession, State
from webapp.acquisition.recorders.models import Recorder
from webapp.ecg.recordings.models import Condition
from webapp.ecg.recordings.templatetags.clinical import length_of_time
from webapp.people.patients.models import Patient

LENGTHS_S = (30, 60, 120, 180, 300)


class StartForm(forms.Form):
    recorder = forms.ModelChoiceField(
        Recorder.objects.none(),
        label=_("Recorder"),
        error_messages={
            "required": _("Choose a recorder."),
            "invalid_choice": _("That recorder cannot be used for this patient."),
        },
    )
    length_s = forms.TypedChoiceField(
        label=_("Length"),
        choices=lambda: [(seconds, length_of_time(seconds)) for seconds in LENGTHS_S],
        coerce=int,
        initial=60,
        widget=forms.RadioSelect,
    )
    condition = forms.ChoiceField(
        label=_("Condition"), choices=Condition, initial=Condition.REST, widget=forms.RadioSelect
    )

    def __init__(self, patient: Patient, data: Any = None) -> None:
        super().__init__(data)
        busy = LiveSession.objects.filter(recorder=OuterRef("pk"), state=State.OPEN)
        self.recorders = Recorder.objects.for_patient(patient).annotate(is_busy=Exists(busy))
        self.fields["recorder"].queryset = self.recorders  # type: ignore[attr-defined]
        # With several, a default could record the person in the next room.
        if len(self.recorders) == 1:
            self.initial["recorder"] = self.recorders[0].pk
