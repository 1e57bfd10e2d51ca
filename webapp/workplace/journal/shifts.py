"""Which shift an instant belongs to.

Starts are set on the site's clock, and turned into UTC before any sum or comparison: within one
zone Python goes by the clock's face, which is wrong on the nights when it changes.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils.translation import gettext as _

from webapp.people.accounts.models import Site
from webapp.workplace.journal.models import Timetable

# People are screened before they start work, and a large depot needs this long to see them all.
DEFAULT_LEAD_MINUTES = 120
DAY = timedelta(days=1)
EVER, NEVER = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Shift:
    name: str
    # The day on which it starts, also for those of its hours that lie on another.
    date: date
    starts: datetime
    # Screenings count for it from `opens` up to, but not at, `closes`.
    opens: datetime
    closes: datetime


class Calendar:
    """A site's shifts, which follow each other with no gap and no overlap."""

    def __init__(self, site: Site, timetables: Iterable[Timetable] | None = None) -> None:
        usual = {_("Morning"): "06:00", _("Afternoon"): "14:00", _("Night"): "22:00"}
        self.zone = site.zone
        self.timetables = [
            Timetable(since=EVER, starts=usual, lead_minutes=DEFAULT_LEAD_MINUTES),
            *(site.timetables.all() if timetables is None else timetables),
        ]

    @property
    def names(self) -> list[str]:
        """Every name that a shift has had, today's first."""
        tables = reversed(self.timetables)
        return list(dict.fromkeys(n for t in tables for n in sorted(t.starts, key=t.starts.get)))

    def at(self, instant: datetime) -> Shift:
        day = instant.astimezone(self.zone).date()
        return next(s for s in self.between(day - DAY, day + DAY) if s.opens <= instant < s.closes)

    def between(self, first: date, last: date) -> list[Shift]:
        """Return the shifts that start on these days, both included, in order."""
        ends = [*(table.since for table in self.timetables[1:]), NEVER]
        clipped = (
            replace(shift, opens=max(shift.opens, table.since), closes=min(shift.closes, end))
            for table, end in zip(self.timetables, ends, strict=True)
            for shift in _shifts(table, self.zone, first, last)
        )
        return [s for s in clipped if s.opens < s.closes and first <= s.date <= last]


def during(field: str, shifts: Iterable[Shift]) -> Q:
    """Return the condition that a time lies in one of the shifts, which are in order."""
    spans: list[list[datetime]] = []
    for shift in shifts:
        if spans and spans[-1][1] == shift.opens:
            spans[-1][1] = shift.closes
        else:
            spans.append([shift.opens, shift.closes])
    within = [Q(**{f"{field}__gte": opens, f"{field}__lt": closes}) for opens, closes in spans]
    return Q(*within, _connector=Q.OR) if within else Q(**{f"{field}__lt": EVER + DAY})


def _shifts(table: Timetable, zone: ZoneInfo, first: date, last: date) -> Iterator[Shift]:
    days = (first + DAY * number for number in range(-1, (last - first).days + 2))
    # A start that the clocks skip comes an hour later; one that they repeat, the first time.
    starts = sorted(
        (datetime.combine(day, time.fromisoformat(clock), zone).astimezone(UTC), day, name)
        for day in days
        for name, clock in table.starts.items()
    )
    lead = timedelta(minutes=table.lead_minutes)
    for (start, day, name), (following, *_rest) in pairwise(starts):
        yield Shift(name, day, start, start - lead, following - lead)
