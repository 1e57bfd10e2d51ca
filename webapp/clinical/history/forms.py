from datetime import date

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.clinical.history.trend import BETA_T, MEASURES, Selection
from webapp.ecg.recordings.forms import EARLIEST_YEAR

LATEST_YEAR = 2200


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    default_validators = [  # noqa: RUF012
        MinValueValidator(date(EARLIEST_YEAR, 1, 1), _("The date must be in 1900 or later.")),
        MaxValueValidator(date(LATEST_YEAR, 1, 1), _("That date is too far ahead.")),
    ]


class SelectionForm(forms.Form):
    measure = forms.CharField(required=False, widget=forms.HiddenInput)
    start = DayField(label=_("From"), required=False)
    end = DayField(label=_("To"), required=False)

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and start > end:
            self.add_error("end", _("The period ends before it starts."))

    def selection(self) -> Selection:
        """A period with an error hides nothing."""
        period = (self.cleaned_data["start"], self.cleaned_data["end"]) if self.is_valid() else ()
        return Selection(MEASURES.get(self.cleaned_data.get("measure", ""), BETA_T), *period)


class NoteForm(forms.Form):
    date = DayField(label=_("Date"), initial=timezone.localdate)
    text = forms.CharField(
        label=_("Note"),
        max_length=300,
        widget=forms.TextInput({"autofocus": True}),
        help_text=_("For example: started bisoprolol, 5 mg."),
    )
