"""A person's one open referral, with every reason and every later visit."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet

from webapp.workplace.screening import fitness_records
from webapp.workplace.screening.fitness import Fitness
from webapp.workplace.screening.models import Entry, Screening


@dataclass(frozen=True)
class Referral:
    # From the first visit that holds the person, in the order of writing. Replaced ones too:
    # a correction must not hide what was referred.
    entries: list[Entry]

    @property
    def first(self) -> Entry:
        return self.entries[0]

    @property
    def last(self) -> Entry:
        """An answer names this entry, so that none is given in ignorance of a later one."""
        return self.entries[-1]

    @property
    def began_at(self) -> datetime:
        return min(entry.occurred_at for entry in self.entries)

    @property
    def visit_count(self) -> int:
        return len({entry.screening_id for entry in self.entries})

    @property
    def has_ecg(self) -> bool:
        return any(entry.recording_id for entry in self.entries)

    @property
    def reasons(self) -> list[str]:
        said = (
            words
            for entry in self.entries
            for words in (entry.reason, *entry.warnings, entry.complaints)
        )
        return [words for words in dict.fromkeys(said) if words]


def open_among(entries: QuerySet[Entry]) -> list[Referral]:
    """Return the open referrals, the longest waiting first. Give all of each person's entries."""
    people = {pk: record.now for pk, record in fitness_records.of_people(entries).items()}
    referrals = _gather({pk: now for pk, now in people.items() if now.referred})
    return sorted(referrals, key=lambda referral: referral.first.at)


def of_person(employee_id: UUID) -> Referral | None:
    """Return what a clinician can answer: the open referral, or a "not fit" that stands."""
    now = fitness_records.of_person(employee_id).now
    return _gather({employee_id: now})[0] if now.hold else None


def _gather(held: dict[UUID, Fitness]) -> list[Referral]:
    holding = [pk for now in held.values() for pk in now.referred | now.barred]
    # The latest come first, so each person is left with their earliest.
    since = dict(Screening.objects.filter(pk__in=holding).values_list("employee", "started_at"))
    if not since:
        return []
    entries = Entry.objects.filter(
        screening__employee__in=since, occurred_at__gte=min(since.values())
    )
    by_person = defaultdict(list)
    for entry in entries.select_related("site", "screening").order_by("at"):
        if entry.occurred_at >= since[entry.screening.employee_id]:
            by_person[entry.screening.employee_id].append(entry)
    return [Referral(each) for each in by_person.values()]
