"""The only way into the journal: a decision, a correction, and a clinician's answer."""

from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.core.errors import RefusedError
from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import User
from webapp.people.audit.models import Action
from webapp.workplace.screening import fitness_records, referrals, visits
from webapp.workplace.screening.fitness import Event
from webapp.workplace.screening.models import (
    AT_STATION,
    CHECKS,
    OUTCOMES,
    WHILE_HELD,
    Decision,
    Entry,
    Kind,
    Screening,
)
from webapp.workplace.screening.services import audit, locked, undecided
from webapp.workplace.screening.suggestion import Suggestion, Vitals, held_because


class GraverSuggestionError(RefusedError):
    """The corrected checks suggest something graver than the decision. `visit` says what."""

    def __init__(self, visit: visits.Visit) -> None:
        super().__init__(_("The corrected values change the suggestion. Read it, then decide."))
        self.visit = visit


@transaction.atomic
def decide(
    actor: User,
    screening: Screening,
    decision: str,
    reason: str = "",
    *,
    seen: str | None = None,
    at: datetime | None = None,
) -> Entry:
    """Write the visit's first entry. `seen` is the fingerprint of the suggestion as shown."""
    screening = undecided(screening)
    visit = visits.read(screening)
    if visit.open_session:
        raise RefusedError(_("The ECG is still being recorded."))
    if decision == Decision.FIT and visit.hold:
        raise _held(visit.hold)
    if decision not in AT_STATION:
        raise RefusedError(_("Choose fit, repeat after rest, or refer."))
    if visit.suggestion.is_graver_than(decision) and seen not in (None, visit.fingerprint):
        raise RefusedError(_("The suggestion has changed. Read it, then decide."))
    if decision != visit.suggestion.decision and not reason.strip():
        raise RefusedError(_("Give a reason for deciding otherwise than suggested."))
    employee = screening.employee
    facts = {
        "recording": visit.recording,
        "name": str(employee.patient),
        "is_synthetic": employee.patient.is_synthetic,
        **{name: getattr(employee, name) for name in ("badge", "department", "job")},
        **asdict(visits.vitals_of(screening)),
        **_suggested(visit.suggestion),
    }
    audit(actor, Action.DECIDED_SCREENING, screening)
    return _write(actor, screening, decision, reason, at, facts)


@transaction.atomic
def correct(
    actor: User,
    entry: Entry,
    decision: str,
    reason: str,
    vitals: Vitals | None = None,
    *,
    seen: str = "",
    at: datetime | None = None,
) -> Entry:
    """Replace a visit's last entry with a new one. Both stay in the journal.

    Changed checks are judged again. To decide more mildly than they then suggest, `seen` must be
    the fingerprint of that suggestion.
    """
    screening = locked(entry.screening)
    if screening.latest_id != entry.pk:
        raise RefusedError(_("A later entry has replaced this one. Nothing was changed."))
    _require(reason)
    if decision not in correctable_to(actor, entry):
        raise RefusedError(_("Only a clinician can lift a referral or change its outcome."))
    facts = _carried(entry) | {"kind": Kind.CORRECTION}
    if vitals and vitals != visits.vitals_of(entry):
        visit = visits.read(screening, vitals)
        if visit.suggestion.is_graver_than(decision) and seen != visit.fingerprint:
            raise GraverSuggestionError(visit)
        facts |= asdict(vitals) | _suggested(visit.suggestion)
    audit(actor, Action.CORRECTED_SCREENING, screening)
    return _write(actor, screening, decision, reason, at, facts)


@transaction.atomic
def answer(
    actor: User, seen: Entry, decision: str, reason: str, *, at: datetime | None = None
) -> Entry:
    """Write a clinician's outcome of the person's referral, whose last entry must be `seen`."""
    employee = locked(seen.screening).employee
    referral = referrals.of_person(employee.pk)
    if referral is None or decision not in OUTCOMES:
        raise RefusedError(_("This person awaits no answer. Nothing was changed."))
    if referral.last != seen:
        raise RefusedError(_("There is a new entry for this person. Read it, then answer."))
    _require(reason)
    # On the newest visit, because the board and the next suggestion start from that one.
    entry = Entry.objects.filter(in_force_for__employee=employee).latest("occurred_at")
    audit(actor, Action.ANSWERED_REFERRAL, entry.screening)
    facts = _carried(entry) | {"kind": Kind.OUTCOME, "answers_all_visits": True}
    return _write(actor, entry.screening, decision, reason, at, facts)


def correctable_to(actor: User, entry: Entry) -> tuple[Decision, ...]:
    now = fitness_records.of_person(entry.screening.employee_id).now
    if now.is_clinicians(Event.of(entry)):
        as_clinician = permitted(Entry, actor, Ability.CHANGE_CLINICAL).filter(pk=entry.pk)
        return OUTCOMES if as_clinician.exists() else ()
    # An earlier "fit" may stay while a slip in it is mended. It lifts nothing.
    return WHILE_HELD if now.hold and entry.decision != Decision.FIT else AT_STATION


def _held(hold: Decision) -> RefusedError:
    return RefusedError(f"{held_because(hold)} {_('Only a clinician’s answer can clear them.')}")


def _require(reason: str) -> None:
    if not reason.strip():
        raise RefusedError(_("Give a reason."))


def _suggested(suggestion: Suggestion) -> dict[str, Any]:
    return {
        "suggestion": suggestion.decision,
        "reasons": [each.text for each in suggestion.reasons],
        "warning_count": sum(each.advice != "fit" for each in suggestion.reasons),
    }


def _carried(entry: Entry) -> dict[str, Any]:
    person = ("name", "badge", "department", "job", "is_synthetic")
    names = ("suggestion", "reasons", "warning_count", "recording_id", *person, *CHECKS)
    return {name: getattr(entry, name) for name in names} | {"corrects": entry}


def _next_moment(screening: Screening) -> datetime:
    """Entries count in the order of their times, and two servers' clocks may differ."""
    theirs = Entry.objects.filter(screening__employee=screening.employee_id)
    last: datetime | None = theirs.aggregate(last=Max("at"))["last"]
    return max(timezone.now(), last + timedelta.resolution) if last else timezone.now()


def _write(
    actor: User,
    screening: Screening,
    decision: str,
    reason: str,
    at: datetime | None,
    facts: dict[str, Any],
) -> Entry:
    screening.latest = entry = screening.entries.create(
        site_id=screening.site_id,
        at=at or _next_moment(screening),
        occurred_at=screening.started_at,
        decision=decision,
        reason=reason.strip(),
        decided_by=actor,
        decider_name=str(actor),
        **facts,
    )
    screening.save(update_fields=["latest"])
    return entry
