"""Which of a person's screening recordings need no clinician, and stay off the worklist."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import F, Q

from webapp.norms.models import Acceptance
from webapp.patients.models import Patient
from webapp.recordings.models import Job, Recording
from webapp.screening.suggestion import Ecg, is_routine


def routine_recordings(patient: Patient) -> set[UUID]:
    """A failed or corrected analysis is never routine, nor a recording moved from someone else."""
    screened = Recording.objects.filter(
        Q(take__screening__employee__patient=patient)
        | Q(live_session__take__screening__employee__patient=patient),
        patient=patient,
        job__automatic=None,
    ).exclude(job__state=Job.State.FAILED)
    rows = screened.values(
        "pk", "recorded_at", "device", report=F("job__result__report"), status=F("standing__status")
    )
    if not rows:
        return set()
    acceptances = list(Acceptance.objects.filter(patient=patient).with_end())
    return {row["pk"] for row in rows if not row["report"] or _is_routine(row, acceptances)}


def accepted_findings(
    acceptances: Iterable[Acceptance], lead: str, device: str
) -> frozenset[str] | None:
    """Return what is accepted for this lead and device model, or None if its norm is not."""
    like = [a for a in acceptances if (a.lead.casefold(), a.device) == (lead.casefold(), device)]
    return frozenset(code for each in like for code in each.findings) if like else None


def _is_routine(row: Any, acceptances: list[Acceptance]) -> bool:
    covering = (each for each in acceptances if covers(each, row["recorded_at"]))
    accepted = accepted_findings(covering, row["report"]["lead"] or "", row["device"])
    return is_routine(Ecg.of(row["report"], row["status"], accepted))


def covers(acceptance: Any, recorded_at: datetime) -> bool:
    """One that was withdrawn or replaced covers nothing, since it may have been a mistake.

    A restart of the norm does not bring back the months of recordings before it.
    """
    ended_at = acceptance.restarted_at
    return acceptance.undone_at is None and (ended_at is None or recorded_at < ended_at)
