"""The forms that mend a recording's details or withdraw it, and what they changed, in words."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import dateformat, timezone
from django.utils.translation import gettext_lazy as _

import analysis
from webapp.core import stale_forms
from webapp.ecg.recordings import originals, revisions
from webapp.ecg.recordings.forms import CLOCK_SLACK, EARLIEST_YEAR, UNITS, AnswersForm, ContextForm
from webapp.ecg.recordings.models import Condition, Recording, Revision, TimeSource

MINUTE = "%Y-%m-%dT%H:%M"
# Each field of the form, and the recording's that it edits.
STORED_AS = {
    "recorded_at": "recorded_at",
    "condition": "condition",
    "indication": "indication",
    "medication": "medication",
    "rate_hz": "given_rate_hz",
    "unit": "given_unit",
}


class PastTimeField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, MINUTE)

    def to_python(self, value: Any) -> datetime | None:
        # Left alone, it stands even in the hour that a change of the clocks repeats.
        if self.initial and value == timezone.localtime(self.initial).strftime(MINUTE):
            value = self.initial
        return super().to_python(value)

    def clean(self, value: Any) -> datetime:
        moment: datetime = super().clean(value)
        is_possible = moment.year >= EARLIEST_YEAR and moment <= timezone.now() + CLOCK_SLACK
        if not is_possible and moment != self.initial:
            raise forms.ValidationError(_("The time must be between 1900 and now."))
        return moment.astimezone(UTC)


class DetailsForm(ContextForm, AnswersForm):
    """Reads the file at once with a new rate or unit, so that a useless one is refused."""

    recorded_at = PastTimeField(label=_("Recorded at"), help_text=_("In the site’s time zone."))
    reason = forms.CharField(
        label=_("Reason"),
        max_length=300,
        help_text=_("For example: the recorder’s clock was an hour slow."),
    )
    field_order = (*STORED_AS, "reason")

    contents: analysis.Recording | None = None

    def __init__(self, recording: Recording, data: QueryDict | None) -> None:
        super().__init__(data)
        self.recording = recording
        for name, stored in STORED_AS.items():
            self.fields[name].initial = getattr(recording, stored)
        self.fields["recorded_at"].initial = recording.recorded_at.replace(second=0, microsecond=0)
        if recording.time_source == TimeSource.LIVE:
            # A recorder states both.
            del self.fields["rate_hz"], self.fields["unit"]

    @property
    def details(self) -> dict[str, Any]:
        """The values that differ, by the recording's fields."""
        return {
            stored: self.cleaned_data[name]
            for name, stored in STORED_AS.items()
            if name in self.fields and self.cleaned_data[name] != self.fields[name].initial
        }

    def clean(self) -> None:
        if self.errors:
            return
        if not (details := self.details):
            raise forms.ValidationError(_("Nothing was changed, so there is nothing to save."))
        if revisions.OF_READING & details.keys():
            answers = self.cleaned_data["rate_hz"], self.cleaned_data["unit"]
            try:
                self.contents = originals.read_stored_with(self.recording, *answers)
            except analysis.InputError as error:
                self.add_error(
                    {"rate": "rate_hz", "unit": "unit"}.get(error.needs or ""), str(error)
                )
            else:
                self._refuse_overruling(self.contents, details)

    def _refuse_overruling(self, now: analysis.Recording, details: dict[str, Any]) -> None:
        """An answer only supplies what a file leaves out; otherwise it would change nothing."""
        before = self.recording.layout
        pairs = list(zip(before.channels, now.channels, strict=False))
        if details.get("given_rate_hz") and all(a.rate_hz == b.rate_hz for a, b in pairs):
            message = _("The file states its own rate, %g Hz, and that cannot be overruled.")
            self.add_error("rate_hz", message % now.channels[0].rate_hz)
        is_same_signal = originals.digest_samples(now) == self.recording.samples_sha256
        is_same_signal &= all(a.unit == b.unit for a, b in pairs)
        # Counts are what a file with no unit is read as anyway.
        is_uncalibrated = any(channel.unit == "counts" for channel in now.channels)
        unit = details.get("given_unit")
        if unit and is_same_signal and not (unit == "counts" and is_uncalibrated):
            self.add_error("unit", _("The file states its own unit, and that cannot be overruled."))


class WithdrawalForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=300,
        widget=forms.TextInput({"autofocus": True}),
        help_text=_("For example: a test signal, or the same recording saved twice."),
    )


def filed_under(recording: Recording) -> stale_forms.Fact:
    """With it, what is typed about one person cannot be saved after a move to another."""
    # With the reference, since those who are mistaken for each other often share a name.
    person = f"{recording.patient} ({recording.patient_id.hex[:8]})"
    return stale_forms.Fact("patient", _("Filed under"), person)


def in_words(revision: Revision) -> Iterator[str]:
    """Yield each change, with times in the current zone."""
    if not revision.changes:
        yield revision.get_kind_display()
    for name, stored in STORED_AS.items():
        if stored in revision.changes:
            before, after = (_value_in_words(name, value) for value in revision.changes[stored])
            words = {"label": DetailsForm.base_fields[name].label, "before": before, "after": after}
            yield _("%(label)s: %(before)s → %(after)s") % words


def _value_in_words(name: str, value: Any) -> object:
    match name:
        case "recorded_at":
            return dateformat.format(
                timezone.localtime(datetime.fromisoformat(value)), "j M Y, H:i"
            )
        case "condition":
            return Condition(value).label
        case "indication" | "medication":
            return value or _("not given")
        case "unit":
            return dict(UNITS).get(value, value) if value else _("not given")
        case _:
            return f"{value:g}" if value else _("not given")
