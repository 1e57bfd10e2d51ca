from datetime import date, datetime, time, timedelta
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.models import Site, User
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.names import fold

# Far inside what a date can hold, so that no sum overflows.
YEARS = range(1970, 3000)
ID_DIGITS = 32


def _actions() -> list[tuple[str, Any]]:
    return [("", _("Any action")), *sorted(Action.choices, key=lambda each: str(each[1]))]


class SearchForm(forms.Form):
    """It cannot look for a patient by name: an administrator would learn who is one."""

    user = forms.CharField(label=_("User"), required=False, max_length=150)
    action = forms.ChoiceField(label=_("Action"), required=False, choices=_actions)
    patient = forms.RegexField(
        r"(?i)\A[0-9a-f]{8}(-?[0-9a-f]){0,24}\Z",
        label=_("Patient’s reference"),
        required=False,
        strip=True,
        error_messages={"invalid": _("Give the reference’s eight characters, or the whole id.")},
    )
    first = forms.DateField(
        label=_("From"), required=False, widget=forms.DateInput({"type": "date"})
    )
    last = forms.DateField(label=_("To"), required=False, widget=forms.DateInput({"type": "date"}))

    def clean(self) -> None:
        days = [day for name in ("first", "last") if (day := self.cleaned_data.get(name))]
        if any(day.year not in YEARS for day in days):
            raise forms.ValidationError(_("Check the year."))
        if days != sorted(days):
            raise forms.ValidationError(_("The first day is after the last."))

    def narrow(self, entries: QuerySet[Entry], sites: QuerySet[Site]) -> QuerySet[Entry]:
        asked = self.cleaned_data
        if asked["user"]:
            entries = entries.filter(actor__in=_users_called(asked["user"]))
        if asked["action"]:
            entries = entries.filter(action=asked["action"])
        if digits := asked["patient"].replace("-", ""):
            # A range, unlike a prefix, uses the index on either database.
            bounds = [UUID(digits.ljust(ID_DIGITS, filler)) for filler in "0f"]
            entries = entries.filter(patient_id__range=bounds)
        if asked["first"] or asked["last"]:
            days = (_days_at(site, asked["first"], asked["last"]) for site in sites)
            entries = entries.filter(Q(*days, _connector=Q.OR))
        return entries

    @property
    def summary(self) -> str:
        """Word the search for the log itself. What was typed as a user may be any name."""
        asked = self.cleaned_data | {"user": self.cleaned_data["user"] and "…"}
        return ", ".join(f"{name}: {value}" for name, value in asked.items() if value)


def _users_called(typed: str) -> list[int]:
    wanted = fold(typed).split()
    names = User.objects.values_list("pk", "username", "full_name")
    return [pk for pk, *own in names if all(word in fold(" ".join(own)) for word in wanted)]


def _days_at(site: Site, first: date | None, last: date | None) -> Q:
    within = Q(site=site)
    if first:
        within &= Q(at__gte=datetime.combine(first, time.min, site.zone))
    if last:
        within &= Q(at__lt=datetime.combine(last + timedelta(days=1), time.min, site.zone))
    return within
