"""What the board shows. Nothing that is read here is clinical."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Any

from django.db.models import Case, Count, OuterRef, QuerySet, Subquery, Value, When
from django.utils import timezone

from webapp.workplace.journal import due
from webapp.workplace.journal.due import State
from webapp.workplace.journal.forms import BoardFilter
from webapp.workplace.journal.shifts import during
from webapp.workplace.roster.models import Employee, schedule_words
from webapp.workplace.screening.models import Decision, Screening

HISTORY_DAYS = 30
# By their names in the style sheet.
TONES = {
    State.DUE: "inactive",
    State.WAITING: "queued",
    State.CLEARED: "normal",
    State.REFERRED: "attention",
    State.NOT_FIT: "failed",
}
# Those about whom a supervisor has to do something come first.
ORDER = (State.REFERRED, State.NOT_FIT, State.WAITING, State.DUE, State.CLEARED)


@dataclass(frozen=True)
class Person:
    name: str
    badge: str
    department: str
    job: str
    schedule: str
    is_synthetic: bool
    state: State
    last_visit: datetime | None

    @property
    def tone(self) -> str:
        return TONES[self.state]


@dataclass(frozen=True)
class Day:
    date: date
    # Visits by their last entry, in the order of `Decision`.
    counts: list[int]

    @property
    def total(self) -> int:
        return sum(self.counts)


class Board:
    def __init__(self, filters: BoardFilter) -> None:
        self.site, self.calendar = filters.site, filters.calendar
        self.shift = self.calendar.at(timezone.now())
        self.department = filters.cleaned_data.get("department")
        self.state = filters.cleaned_data.get("state")

    def standings(self) -> list[tuple[str, State]]:
        """Return everyone's badge and state, in the board's order.

        One pass gives both the counts and the pages, so they cannot disagree.
        """
        states = due.states(self.site, self.calendar, self.shift, self.department or "")
        return sorted(states.items(), key=lambda standing: ORDER.index(standing[1]))

    def chosen(self, standings: list[tuple[str, State]]) -> list[tuple[str, State]]:
        return [row for row in standings if not self.state or row[1] == self.state]

    def describe(self, standings: list[tuple[str, State]]) -> list[Person]:
        visits = Screening.objects.filter(employee=OuterRef("pk")).order_by("-started_at")
        people: QuerySet[Any] = Employee.objects.filter(site=self.site).order_by()
        rows = people.filter(badge__in=[badge for badge, _ in standings]).values_list(
            "badge",
            "patient__family_name",
            "patient__given_name",
            "department",
            "job",
            "every_days",
            "patient__is_synthetic",
            Subquery(visits.values("started_at")[:1]),
        )
        states = dict(standings)
        found = {
            badge: Person(
                ", ".join(filter(None, (family, given))),
                badge,
                department,
                job,
                schedule_words(every_days),
                is_synthetic,
                states[badge],
                last and last.astimezone(self.site.zone),
            )
            for badge, family, given, department, job, every_days, is_synthetic, last in rows
        }
        return [found[badge] for badge in states if badge in found]

    def history(self) -> list[Day]:
        """Return the days up to this shift's, oldest first. A night counts for its first day."""
        first = self.shift.date - timedelta(days=HISTORY_DAYS - 1)
        shifts = self.calendar.between(first, self.shift.date)
        visits = Screening.objects.filter(during("started_at", shifts), site=self.site)
        if self.department:
            visits = visits.filter(latest__department=self.department)
        runs = groupby(shifts, key=lambda shift: (shift.date - first).days)
        day = Case(*(When(during("started_at", run), Value(number)) for number, run in runs))
        rows = visits.annotate(day=day).values_list("day", "latest__decision").order_by()
        counts = Counter(
            {(n, decision): count for n, decision, count in rows.annotate(c=Count("*"))}
        )
        return [
            Day(first + timedelta(days=n), [counts[n, decision] for decision in Decision])
            for n in range(HISTORY_DAYS)
        ]
