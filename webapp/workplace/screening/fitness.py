"""A person's fitness for work, as a state machine over their journal entries. Pure.

    station: refer             opens the referral, or joins the open one
    station: fit, repeat       changes nothing here, so a screener lifts nothing
    clinician: not fit         closes the referral, and bars the person
    clinician: fit, repeat     closes the referral, and lifts every bar

A clinician's correction of an earlier answer changes that answer alone.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from webapp.workplace.screening.models import Decision, Entry, Kind


class Event(NamedTuple):
    """The fields of a journal entry that the state machine reads."""

    screening_id: UUID
    at: datetime
    kind: str
    decision: str
    answers_all_visits: bool

    @classmethod
    def of(cls, entry: Entry) -> "Event":
        return cls(*(getattr(entry, name) for name in cls._fields))


@dataclass(frozen=True)
class Fitness:
    # The visits that make up the one open referral.
    referred: frozenset[UUID] = frozenset()
    # The visits on which a clinician's "not fit" stands.
    barred: frozenset[UUID] = frozenset()
    # The visits that a clinician has answered. Only a clinician can correct these.
    answered: frozenset[UUID] = frozenset()
    # When a clinician last spoke, unless it was to say "fit".
    doubted_at: datetime | None = None

    @property
    def hold(self) -> Decision | None:
        """Return what keeps the person from work until a clinician lifts it."""
        if self.referred:
            return Decision.REFER
        return Decision.NOT_FIT if self.barred else None

    def honours(self, fit_at: datetime) -> bool:
        """Whether a "fit" that was written at this time may clear the person now."""
        return not self.hold and (self.doubted_at is None or fit_at > self.doubted_at)

    def is_clinicians(self, event: Event) -> bool:
        is_answered = event.screening_id in self.answered
        return is_answered or event.kind == Kind.OUTCOME or event.decision == Decision.NOT_FIT

    def after(self, event: Event) -> "Fitness":
        visit = frozenset({event.screening_id})
        if not self.is_clinicians(event):
            is_referral = event.decision == Decision.REFER
            return replace(self, referred=self.referred | visit) if is_referral else self
        barred = frozenset() if event.kind == Kind.OUTCOME else self.barred - visit
        return Fitness(
            referred=frozenset() if event.answers_all_visits else self.referred - visit,
            barred=barred | visit if event.decision == Decision.NOT_FIT else barred,
            answered=self.answered | visit,
            doubted_at=None if event.decision == Decision.FIT else event.at,
        )


def steps(events: Iterable[Event]) -> Iterator[tuple[Event, Fitness]]:
    """Pair each event, in the order of writing, with the fitness that it leaves."""
    fitness = Fitness()
    for event in events:
        fitness = fitness.after(event)
        yield event, fitness
