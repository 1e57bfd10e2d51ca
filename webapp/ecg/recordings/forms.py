from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

import analysis
from analysis.formats import Preview, preview
from analysis.signals.leads import STANDARD_LEADS, candidate_leads
from webapp.core import hashed_files
from webapp.ecg.recordings import identity, intake, originals
from webapp.ecg.recordings.models import Condition, Recording
from webapp.ecg.recordings.services import Upload
from webapp.ecg.recordings.sheet_layout import COLUMNS
from webapp.people.patients.models import Patient

UNITS = [
    ("", _("From the file")),
    ("mV", _("Millivolts (mV)")),
    ("uV", _("Microvolts (µV)")),
    ("V", _("Volts (V)")),
    ("counts", _("I don’t know, or raw counts")),
]
# The field that settles each thing a reader can ask for.
FIELD_FOR_NEED = {"rate": "rate_hz", "unit": "unit", "column": "column", "lead": "lead"}
# Allowed between the clock of the uploader and that of the server.
CLOCK_SLACK = timedelta(minutes=10)
EARLIEST_YEAR = 1900
LONGEST_CONTEXT = 500


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Gives its limits to the page as well, whose script refuses before anything is sent."""

    widget = FilesInput

    def __init__(self, *, advice: object, largest_mb: float | None = None, **options: Any) -> None:
        self.largest_mb = largest_mb or settings.LARGEST_UPLOAD_MB
        self.advice = advice
        super().__init__(**options)

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        self.widget.attrs |= {
            "data-largest-mb": self.largest_mb,
            "data-too-large": self._too_large(),
            "data-most-files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
        }
        return super().get_bound_field(form, field_name)

    def _too_large(self) -> str:
        message = _("The upload is larger than %(limit)s MB. %(advice)s")
        return message % {"limit": self.largest_mb, "advice": self.advice}

    def clean(self, data: Any, initial: Any = None) -> list["UploadedFile[bytes]"]:
        if not data:
            raise forms.ValidationError(_("Choose a file."))
        if len({file.name.casefold() for file in data}) < len(data):
            raise forms.ValidationError(_("Two of the files have the same name."))
        if sum(file.size for file in data) > self.largest_mb * 1e6:
            raise forms.ValidationError(self._too_large())
        return list(data)


class AnswersForm(forms.Form):
    """What files leave to their uploader to say."""

    condition = forms.ChoiceField(
        label=_("Condition"), choices=Condition, initial=Condition.REST, widget=forms.RadioSelect
    )
    rate_hz = forms.FloatField(
        label=_("Sampling rate, Hz"),
        required=False,
        min_value=1,
        max_value=100_000,
        help_text=_("Only for a file that does not state it."),
    )
    unit = forms.ChoiceField(
        label=_("Unit"),
        required=False,
        choices=UNITS,
        help_text=_("Only for a file that does not state it."),
    )


class ContextForm(forms.Form):
    """What the reader of one recording should know, and its report prints."""

    indication = forms.CharField(
        label=_("Indication"),
        required=False,
        max_length=LONGEST_CONTEXT,
        help_text=_("Why it was taken, such as chest pain."),
    )
    medication = forms.CharField(
        label=_("Medication"),
        required=False,
        max_length=LONGEST_CONTEXT,
        help_text=_("What the patient was taking then."),
    )


class UploadForm(ContextForm, AnswersForm):
    """Reads the files at once, so that a bad one is refused while its uploader is still there."""

    ecg = FilesField(label=_("ECG file"), advice=_("Export fewer leads or a shorter part."))
    recorded_at = forms.DateTimeField(
        label=_("Recorded at"),
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local"}),
        help_text=_("Used if the file gives no time. Left empty, it means now."),
    )
    lead = forms.CharField(
        label=_("Lead of the portrait"),
        required=False,
        max_length=80,
        widget=forms.TextInput({"list": "leads", "autocomplete": "off"}),
        help_text=_("Left empty: lead I, or the first usable one. The verdict reads all leads."),
    )
    column = forms.CharField(label=_("Column of the ECG"), required=False, widget=forms.Select)
    # Holds `fingerprint`, so that a tick given for one file cannot let another through.
    same_person = forms.CharField(required=False)
    save_again = forms.BooleanField(required=False)

    leads: tuple[str, ...] = STANDARD_LEADS
    preview: Preview | None = None
    examined: intake.Examined | None = None
    fingerprint = ""
    upload: Upload

    def __init__(self, patient: Patient, *args: Any) -> None:
        super().__init__(*args)
        self.patient = patient
        self._offer_columns([chosen] if (chosen := self.data.get("column")) else [])

    @property
    def differences(self) -> list[str]:
        person = self.examined.contents.person if self.examined else None
        return identity.differences(person, self.patient)

    def clean_ecg(self) -> Any:
        for file in self.cleaned_data["ecg"]:
            if not file.size:
                raise forms.ValidationError(_("%s is empty.") % file.name)
        return self.cleaned_data["ecg"]

    def clean_recorded_at(self) -> datetime | None:
        typed: datetime | None = self.cleaned_data["recorded_at"]
        if typed and (typed.year < EARLIEST_YEAR or typed > timezone.now() + CLOCK_SLACK):
            raise forms.ValidationError(_("The time must be between 1900 and now."))
        return typed

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        answers = {name: data[name] for name in ("rate_hz", "unit", "column")}
        try:
            examined = intake.examine(self.patient, data["ecg"], **answers)
            self.leads = examined.contents.leads
            next(candidate_leads(examined.contents, data["lead"] or None))
            self.check_unit(examined.contents)
        except analysis.InputError as error:
            self._ask(error)
            return
        self.examined = examined
        self.upload = Upload(
            files=data["ecg"],
            contents=examined.contents,
            condition=data["condition"],
            indication=data["indication"],
            medication=data["medication"],
            lead=data["lead"],
            typed_time=data["recorded_at"],
            identity_conflict=examined.identity_conflict,
            **answers,
        )
        self.settle(examined)

    def check_unit(self, contents: analysis.Recording) -> None:
        intake.require_unit(contents, self.cleaned_data["lead"] or None)

    def settle(self, examined: intake.Examined) -> None:
        """Stop at another person's file, or at one saved before, until the uploader insists."""
        if examined.identity_conflict:
            digests = "".join(hashed_files.digest(file)[:16] for file in self.upload.files)
            self.fingerprint = f"{self.patient.pk.hex}{digests}"
            if self.cleaned_data["same_person"] != self.fingerprint:
                self.add_error("same_person", examined.identity_conflict)
        if examined.duplicate and not self.cleaned_data["save_again"]:
            self.stop_at_duplicate(examined.duplicate)

    def stop_at_duplicate(self, earlier: Recording) -> None:
        assert self.examined is not None
        self.examined = replace(self.examined, duplicate=earlier)
        self.add_error("save_again", _("This recording was saved before."))

    def _ask(self, error: analysis.InputError) -> None:
        if error.needs in ("rate", "unit", "column"):
            with originals.on_disk(self.cleaned_data["ecg"]) as paths:
                self.preview = preview(paths)
        if error.needs == "column":
            self._offer_columns(error.choices)
        self.add_error(FIELD_FOR_NEED.get(error.needs or "", "ecg"), str(error))

    def _offer_columns(self, columns: Sequence[str]) -> None:
        self.columns = columns
        choices = [("", _("Choose one")), *((name, name) for name in columns)]
        self.fields["column"].widget = forms.Select(choices=choices)


class ViewForm(forms.Form):
    """Which part of a recording a chart asks for."""

    at = forms.FloatField(required=False, min_value=0)
    length = forms.FloatField(required=False, min_value=0)
    cycle = forms.IntegerField(required=False, min_value=0)
    reason = forms.CharField(required=False, max_length=12)
    layout = forms.ChoiceField(required=False, choices=[(name, name) for name in COLUMNS])
    gain = forms.IntegerField(required=False, min_value=5, max_value=20)
