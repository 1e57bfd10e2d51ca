"""A clinician's acceptance of a person's norm, and whose norm awaits one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Count, Exists, F, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from analysis.findings import catalogue
from analysis.norm import LEAST_RECORDINGS, Norm
from analysis.result import Finding
from webapp.clinical.norms import services as norms
from webapp.clinical.norms import usual
from webapp.clinical.norms.models import Acceptance, Exclusion, Restart
from webapp.core.errors import RefusedError
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Condition, Recording, Result, Verdict
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@dataclass(frozen=True)
class Known:
    """A finding of the norm's recordings: the latest at the gravest degree that can be accepted."""

    finding: Finding
    recording: Recording
    count: int

    @property
    def code(self) -> str:
        return self.finding.code

    @property
    def message(self) -> str:
        return self.finding.message

    @property
    def is_acceptable(self) -> bool:
        return catalogue.can_be_accepted(self.finding)


@dataclass(frozen=True)
class Candidate:
    """One lead on one device model, since the last restart."""

    lead: str
    device: str
    count: int
    # None also for a person whose T wave has no β_T; their findings can still be accepted.
    norm: Norm | None
    findings: list[Known]
    acceptance: Acceptance | None

    @property
    def needed(self) -> int:
        return max(LEAST_RECORDINGS - self.count, 0)

    @property
    def accepted(self) -> list[Known]:
        keys = self.acceptance.findings if self.acceptance else ()
        return [each for each in self.findings if usual.is_accepted(each.finding, keys)]

    @property
    def accepted_words(self) -> str:
        if self.acceptance is None:
            return _("Not accepted")
        messages = [each.finding.message for each in self.accepted]
        return " ".join([_("Accepted by %s.") % self.acceptance.made_by, *messages])

    @property
    def key(self) -> str:
        return salted_hmac("screening.norm", repr((self.lead, self.device))).hexdigest()


def candidates(patient: Patient) -> list[Candidate]:
    groups = defaultdict(list)
    for recording in _members(patient.recordings.all()).select_related("job__result").reverse():
        if result := recording.result:
            groups[result.lead.casefold(), recording.device].append((recording, result))
    bands = {(group.lead.casefold(), group.device): group.norm for group in norms.current(patient)}
    in_force = Acceptance.objects.in_force().filter(patient=patient)
    accepted = {(each.lead.casefold(), each.device): each for each in in_force}
    found = []
    for like, members in groups.items():
        lead, findings = members[-1][1].lead, _known(members)
        found.append(
            Candidate(lead, like[1], len(members), bands.get(like), findings, accepted.get(like))
        )
    return found


def _known(members: list[tuple[Recording, Result]]) -> list[Known]:
    by_code = defaultdict(list)
    for recording, result in members:
        for found in result.findings:
            if found.code not in catalogue.OF_BETA_T:
                by_code[found.code].append((found, recording))

    def weight(seen: tuple[Finding, Recording]) -> tuple[bool, bool]:
        return catalogue.can_be_accepted(seen[0]), catalogue.reaches(seen[0], "attention")

    return [Known(*max(reversed(seen), key=weight), len(seen)) for seen in by_code.values()]


def awaiting(recordings: QuerySet[Recording]) -> QuerySet[Any]:
    """Return a row for each norm on the roster that has enough recordings and no acceptance."""
    accepted = Acceptance.objects.in_force().filter(
        patient=OuterRef("patient"),
        lead__iexact=OuterRef("job__result__lead"),
        device=OuterRef("device"),
    )
    on_roster = recordings.filter(patient__employee__is_active=True, patient__is_archived=False)
    return (
        _members(on_roster)
        .exclude(Exists(accepted))
        .values("patient", "device", lead=F("job__result__lead"))
        .annotate(count=Count("pk"), last_at=Max("recorded_at"))
        .filter(count__gte=LEAST_RECORDINGS)
        .order_by("-count", "patient")
    )


@transaction.atomic
def accept(
    actor: User, patient: Patient, key: str, codes: list[str], at: datetime | None = None
) -> None:
    """Accept the norm with the findings that the clinician saw and chose, and no later one."""
    Patient.objects.select_for_update(no_key=True).get(pk=patient.pk)
    candidate = next((each for each in candidates(patient) if each.key == key), None)
    if candidate is None or candidate.needed:
        raise RefusedError(_("This norm has too few recordings to be accepted."))
    if candidate.acceptance:
        Acceptance.objects.filter(pk=candidate.acceptance.pk).update(undone_at=timezone.now())
    patient.acceptances.create(
        lead=candidate.lead,
        device=candidate.device,
        findings=[
            usual.key_of(f.finding)
            for f in candidate.findings
            if f.is_acceptable and f.code in codes
        ],
        made_by=actor,
        made_at=at or timezone.now(),
    )
    log.record(actor, Action.ACCEPTED_NORM, patient.site_id, patient.pk)
    changes.announce(patient)


@transaction.atomic
def withdraw(actor: User, patient: Patient, key: str) -> None:
    """The recordings that it kept off the worklist return to it."""
    for candidate in candidates(patient):
        if candidate.key == key and candidate.acceptance:
            Acceptance.objects.filter(pk=candidate.acceptance.pk).update(undone_at=timezone.now())
            log.record(actor, Action.WITHDREW_ACCEPTANCE, patient.site_id, patient.pk)
            changes.announce(patient)


def accepted_findings(
    acceptances: Iterable[Acceptance], lead: str, device: str
) -> frozenset[str] | None:
    """Return what is accepted for this lead and device model, or None if its norm is not."""
    like = [a for a in acceptances if (a.lead.casefold(), a.device) == (lead.casefold(), device)]
    return frozenset(code for each in like for code in each.findings) if like else None


def covers(acceptance: Any, recorded_at: datetime) -> bool:
    """One that was withdrawn or replaced covers nothing, since it may have been a mistake.

    A restart of the norm does not bring back the months of recordings before it.
    """
    ended_at = acceptance.restarted_at
    return acceptance.undone_at is None and (ended_at is None or recorded_at < ended_at)


def _members(recordings: QuerySet[Recording]) -> QuerySet[Recording]:
    restarts = Restart.objects.in_force().filter(
        patient=OuterRef("patient"), starts_at__gt=OuterRef("recorded_at")
    )
    return (
        recordings.filter(withdrawn_at=None, condition=Condition.REST, job__result__isnull=False)
        .exclude(job__result__verdict=Verdict.UNREADABLE)
        .exclude(Exists(Exclusion.objects.in_force().filter(recording=OuterRef("pk"))))
        .exclude(Exists(restarts))
    )
