"""Which of a person's screening recordings need no clinician, and stay off the worklist."""

from typing import Any
from uuid import UUID

from django.db.models import F, Q

from webapp.clinical.norms.acceptance import accepted_findings, covers
from webapp.clinical.norms.models import Acceptance
from webapp.ecg.recordings.models import Job, Recording
from webapp.people.patients.models import Patient
from webapp.workplace.screening.suggestion import Ecg, is_routine


def routine_recordings(patient: Patient) -> set[UUID]:
    """A failed or corrected analysis is never routine, nor a recording moved from someone else."""
    screened = Recording.objects.filter(
        Q(take__screening__employee__patient=patient)
        | Q(live_session__take__screening__employee__patient=patient),
        patient=patient,
        job__automatic=None,
    ).exclude(job__state=Job.State.FAILED)
    rows = screened.values(
        "pk",
        "recorded_at",
        "device",
        report=F("job__result__report"),
        status=F("standing__status"),
        drift=F("standing__drift"),
    )
    if not rows:
        return set()
    acceptances = list(Acceptance.objects.filter(patient=patient).with_end())
    return {row["pk"] for row in rows if not row["report"] or _is_routine(row, acceptances)}


def _is_routine(row: Any, acceptances: list[Acceptance]) -> bool:
    covering = (each for each in acceptances if covers(each, row["recorded_at"]))
    accepted = accepted_findings(covering, row["report"]["lead"] or "", row["device"])
    return is_routine(Ecg.of(row["report"], row["status"], accepted, row["drift"]))
