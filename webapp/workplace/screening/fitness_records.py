"""Fitness, read from the journal. The station, worklist, board and exports all ask here."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from uuid import UUID

from django.db.models import Q, QuerySet

from webapp.workplace.screening import fitness
from webapp.workplace.screening.fitness import Event, Fitness
from webapp.workplace.screening.models import Decision, Entry, Kind

# A station's first "fit" or "repeat" changes no state, and nearly every entry is one.
EVENTFUL = Q(decision__in=(Decision.REFER, Decision.NOT_FIT)) | Q(
    kind__in=(Kind.OUTCOME, Kind.CORRECTION)
)


@dataclass(frozen=True)
class Record:
    """One person's fitness through time."""

    steps: tuple[tuple[Event, Fitness], ...] = ()

    @property
    def now(self) -> Fitness:
        return self.steps[-1][1] if self.steps else Fitness()

    def before(self, moment: datetime) -> Fitness:
        count = bisect_left(self.steps, moment, key=lambda step: step[0].at)
        return self.steps[count - 1][1] if count else Fitness()

    def overrules(self, event: Event, visit_began_at: datetime) -> bool:
        """Whether a visit's last entry has given way to a referral or to a clinician's answer."""
        if self.now.is_clinicians(event):
            return False
        if event.decision == Decision.REFER:
            return event.screening_id not in self.now.referred
        if event.screening_id in self._ever_referred:
            return True
        # Mending a slip in last month's entry does not make it a decision under today's hold.
        is_earlier = event.kind == Kind.CORRECTION and not self.before(visit_began_at).hold
        return not is_earlier and self.before(event.at).hold is not None

    @cached_property
    def _ever_referred(self) -> set[UUID]:
        return {event.screening_id for event, _ in self.steps if event.decision == Decision.REFER}


def of_people(entries: QuerySet[Entry]) -> defaultdict[UUID, Record]:
    """Return records by the employee's id. Give all of each person's entries."""
    rows = entries.filter(EVENTFUL).order_by("at")
    events = defaultdict(list)
    for employee_id, *event in rows.values_list("screening__employee", *Event._fields):
        events[employee_id].append(Event(*event))
    records = {pk: Record(tuple(fitness.steps(each))) for pk, each in events.items()}
    return defaultdict(Record, records)


def of_person(employee_id: UUID) -> Record:
    return of_people(Entry.objects.filter(screening__employee=employee_id))[employee_id]
