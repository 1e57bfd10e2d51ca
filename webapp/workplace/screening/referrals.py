"""A person's one open referral, with every reason and every later visit."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from uuid import UUID

from django.db.models import Q, QuerySet

from webapp.ecg.recordings.models import Recording
from webapp.workplace.screening import fitness_records
from webapp.workplace.screening.fitness import Fitness
from webapp.workplace.screening.models import Entry, Screening


@dataclass(frozen=True)
class Referral:
    # From the first visit that holds the person, in the order of writing. Replaced ones too:
    # a correction must not hide what was referred.
    entries: list[Entry]
    # Only `urgent_first` sets it, for those who may see a result.
    is_urgent: bool = False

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


def urgent_first(referrals: list[Referral]) -> list[Referral]:
    """Mark and lift those with an urgent result in any take of their visits."""
    visits = {entry.screening_id for referral in referrals for entry in referral.entries}
    if not visits:
        return []
    taken = Q(take__screening__in=visits) | Q(live_session__take__screening__in=visits)
    cannot_wait = Q(job__result__is_urgent=True) | Q(job__result__report__machine__is_acute=True)
    urgent = Recording.objects.in_force().filter(taken, cannot_wait)
    people = set(urgent.values_list("patient__employee", flat=True))
    marked = (replace(r, is_urgent=r.first.screening.employee_id in people) for r in referrals)
    return sorted(marked, key=lambda referral: not referral.is_urgent)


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
