from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from webapp.core.stale_forms import Fact
from webapp.people.accounts.models import Site
from webapp.workplace.journal.due import State
from webapp.workplace.journal.shifts import Calendar

MAX_SPAN_DAYS = 366
MAX_SHIFTS = 6
# Far inside what a date can hold, so that no sum overflows.
YEARS = range(1970, 3000)


class SiteFilter(forms.Form):
    """One site at a time, since each has its own clock and shifts. None of it names a person."""

    def __init__(self, query: QueryDict, site: Site, departments: QuerySet[Any]) -> None:
        super().__init__(query)
        self.site, self.calendar = site, Calendar(site)
        known = departments.order_by().values_list("department", flat=True).distinct()
        # The one that is asked for is always offered: leaving it out would widen the answer.
        names = sorted({*known, query.get("department", "")} - {""}, key=str.casefold)
        self.fields["department"] = _choice(_("Department"), _("All departments"), names)


class BoardFilter(SiteFilter):
    state = forms.ChoiceField(choices=State.choices, required=False)


class JournalFilter(SiteFilter):
    first = forms.DateField(label=_("From"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    last = forms.DateField(label=_("To"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))

    def __init__(self, query: QueryDict, site: Site, departments: QuerySet[Any]) -> None:
        super().__init__(query, site, departments)
        self.fields["shift"] = _choice(_("Shift"), _("All shifts"), self.calendar.names)
        today = self.calendar.at(timezone.now()).date.isoformat()
        self.order_fields(["first", "last", "shift"])
        last = query.get("last") or today
        self.data = query.dict() | {"first": query.get("first") or last, "last": last}

    def clean(self) -> None:
        days: list[date] = [d for name in ("first", "last") if (d := self.cleaned_data.get(name))]
        if any(day.year not in YEARS for day in days):
            raise forms.ValidationError(_("Check the year."))
        if days and days[0] > days[-1]:
            raise forms.ValidationError(_("The first day is after the last."))
        if days and days[-1] - days[0] >= timedelta(days=MAX_SPAN_DAYS):
            raise forms.ValidationError(_("Choose at most a year at a time."))


class TimetableForm(forms.Form):
    lead_minutes = forms.IntegerField(
        label=_("Minutes before its start from which a screening counts for a shift"),
        min_value=0,
        max_value=360,
    )

    def __init__(self, data: QueryDict | None, calendar: Calendar) -> None:
        table = calendar.timetables[-1]
        super().__init__(data, initial={"lead_minutes": table.lead_minutes})
        self.starts: dict[str, str] = {}
        for n in range(MAX_SHIFTS):
            name = {"aria-label": gettext("Name of shift %s") % (n + 1)}
            start = {"aria-label": gettext("Start of shift %s") % (n + 1), "type": "time"}
            self.fields[f"name{n}"] = forms.CharField(
                max_length=40, required=False, widget=forms.TextInput(name)
            )
            self.fields[f"start{n}"] = forms.TimeField(
                required=False, widget=forms.TimeInput(start)
            )
        for n, shift in enumerate(sorted(table.starts, key=table.starts.get)):
            self.initial.update({f"name{n}": shift, f"start{n}": table.starts[shift]})
        # One fact, because a new shift moves the later ones to other rows.
        listed = ", ".join(sorted(f"{start} {shift}" for shift, start in table.starts.items()))
        in_rows = tuple(field.name for row in self.rows for field in row)
        self.stored_shifts = Fact("shifts", _("Shifts"), listed, in_rows)

    @property
    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"name{n}"], self[f"start{n}"]) for n in range(MAX_SHIFTS)]

    def clean(self) -> None:
        if self.errors:
            return
        for n in range(MAX_SHIFTS):
            name, start = self.cleaned_data[f"name{n}"], self.cleaned_data[f"start{n}"]
            if not name and start is None:
                continue
            if not name or start is None:
                raise forms.ValidationError(_("Give each shift both a name and a start."))
            if name in self.starts or f"{start:%H:%M}" in self.starts.values():
                raise forms.ValidationError(_("No two shifts may share a name or a start."))
            self.starts[name] = f"{start:%H:%M}"
        if not self.starts:
            raise forms.ValidationError(_("A site needs at least one shift."))


def _choice(label: Any, everything: Any, names: list[str]) -> forms.ChoiceField:
    choices = [("", everything), *((name, name) for name in names)]
    return forms.ChoiceField(label=label, choices=choices, required=False)
