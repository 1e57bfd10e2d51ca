from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from webapp.clinical.review.models import Urgency
from webapp.ecg.recordings.models import Condition
from webapp.people.accounts.models import Site

PERIODS = (
    ("", _("Any time")),
    ("1", _("Last 24 hours")),
    ("7", _("Last 7 days")),
    ("30", _("Last 30 days")),
)


class FilterForm(forms.Form):
    """The worklist's address. None of it names a person."""

    urgency = forms.TypedChoiceField(choices=Urgency.choices, coerce=int, required=False)
    days = forms.TypedChoiceField(label=_("Recorded"), choices=PERIODS, coerce=int, required=False)
    condition = forms.ChoiceField(
        label=_("Condition"), choices=[("", _("Any condition")), *Condition.choices], required=False
    )

    def __init__(self, *args: Any, sites: QuerySet[Site]) -> None:
        super().__init__(*args)
        self.fields["site"] = forms.ModelChoiceField(
            sites, label=_("Site"), empty_label=_("All sites"), required=False
        )


class SignForm(forms.Form):
    """A conclusion, an amendment, or the reason for setting a failed analysis aside."""

    text = forms.CharField(max_length=10_000, error_messages={"required": _("The text was empty.")})
    seen = forms.CharField(required=False)
    opened_at = forms.DateTimeField(required=False)

    def clean_text(self) -> str:
        return str(self.cleaned_data["text"]).replace("\r\n", "\n")


class MoveForm(forms.Form):
    source = forms.UUIDField(widget=forms.HiddenInput)
    target = forms.UUIDField(error_messages={"required": _("Choose the person whose ECG it is.")})
    reason = forms.CharField(
        label=_("Reason"),
        max_length=300,
        help_text=_("It is shown on the other person’s recording, so put nothing private in it."),
    )
