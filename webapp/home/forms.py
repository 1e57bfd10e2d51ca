from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

import analysis
from webapp.acquisition.recorders.models import Recorder
from webapp.ecg.recordings.forms import CLOCK_SLACK, UNITS, FilesField, UploadForm
from webapp.ecg.recordings.intake import Examined
from webapp.ecg.recordings.models import Condition, Recording
from webapp.people.patients.models import Patient

# A watch's half minute is 0.1 MB. Its whole health archive is far larger, and is not wanted.
LARGEST_UPLOAD_MB = 20
TECHNICAL = {"lead", "rate_hz", "column"}


class ConditionForm(forms.Form):
    condition = forms.ChoiceField(
        label=_("Before the recording I was"),
        choices=[(Condition.REST, _("Resting")), (Condition.LOAD, _("Active"))],
        initial=Condition.REST,
        widget=forms.RadioSelect,
    )


class WatchForm(ConditionForm, UploadForm):
    """Asks only for a missing time or unit. A rate has no "I don't know", so it must be stated."""

    ecg = FilesField(
        largest_mb=LARGEST_UPLOAD_MB, advice=_("Choose a single ECG, not a whole archive.")
    )
    unit = forms.ChoiceField(
        label=_("Unit of the file’s values"),
        required=False,
        choices=[("", _("Choose one")), *UNITS[1:]],
        help_text=_("Your device’s manual may say. Do not guess: a wrong unit misleads."),
    )

    def __init__(self, patient: Patient, *args: Any) -> None:
        super().__init__(patient, *args)
        for name in TECHNICAL:
            self.fields[name].disabled = True
        self.fields["recorded_at"].help_text = _("This file does not say when it was recorded.")
        self.asks_time = bool(self.data.get("recorded_at"))
        self.asks_unit = bool(self.data.get("unit"))

    def check_unit(self, contents: analysis.Recording) -> None:
        """Leave the question to `clean`, so that the file is chosen again only once."""
        try:
            super().check_unit(contents)
        except analysis.InputError:
            self.asks_unit = True

    def settle(self, examined: Examined) -> None:
        """A patient can overrule nothing, and is told nothing of anyone else."""
        if examined.identity_conflict:
            advice = _("If the recording is yours, give it to your clinic.")
            self.add_error("ecg", f"{examined.identity_conflict} {advice}")
        elif examined.duplicate and examined.duplicate.patient != self.patient:
            self.stop_at_duplicate(examined.duplicate)

    def stop_at_duplicate(self, earlier: Recording) -> None:
        self.add_error("ecg", _("This file cannot be added here. Give it to your clinic."))

    def clean(self) -> None:
        super().clean()
        if self.errors.keys() & TECHNICAL:
            message = _("This file does not say how it was recorded. Give it to your clinic.")
            self.add_error("ecg", message)
        if self.errors:
            return
        if self.asks_unit and not self.upload.unit:
            self.fields["unit"].required = True
            self.add_error("ecg", _("The file does not state the unit of its values."))
        stated = self.upload.contents.recorded_at
        if stated is None and self.upload.typed_time is None:
            # Taking it for now could pass an old recording off as today's.
            self.asks_time = self.fields["recorded_at"].required = True
            self.add_error("ecg", _("The file does not say when it was recorded."))
        if self.errors:
            self.add_error("ecg", _("Answer below, and choose the file again."))
        elif stated:
            at = stated if stated.tzinfo else timezone.make_aware(stated)
            if at > timezone.now() + CLOCK_SLACK:
                self.add_error(
                    "ecg", _("The file’s time is in the future. Check your device’s clock.")
                )


class AssignForm(forms.Form):
    def __init__(self, patient: Patient, data: Any = None) -> None:
        super().__init__(data)
        self.recorders = Recorder.objects.for_patient(patient).filter(assigned_to=None)
        self.fields["recorder"] = forms.ModelChoiceField(
            self.recorders, label=_("Recorder"), empty_label=_("Choose one")
        )
