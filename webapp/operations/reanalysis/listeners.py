from uuid import UUID

from django.db.models import Exists, F, OuterRef
from django.dispatch import receiver

from webapp.clinical.norms.models import DEPARTURES
from webapp.clinical.review.triage import routine_wanted
from webapp.ecg.recordings.models import Verdict
from webapp.operations.reanalysis.models import Step
from webapp.people.patients.models import Patient


@receiver(routine_wanted)
def still_routine(patient: Patient, **_: object) -> set[UUID]:
    """What waited for nobody does not come back for a borderline or unreadable new result.

    All else is judged as a new recording is. So is one that has since been moved, or has lost an
    acceptance, which may have been what made it routine.
    """
    lost_acceptance = patient.acceptances.filter(undone_at__gt=OuterRef("created_at"))
    steps = (
        Step.objects.filter(recording__patient=patient, job=F("recording__job"), was_routine=True)
        .exclude(job__result__verdict=Verdict.ATTENTION)
        .exclude(recording__standing__status__in=DEPARTURES)
        .exclude(recording__moves__moved_at__gt=F("created_at"))
        .exclude(Exists(lost_acceptance))
    )
    return set(steps.values_list("recording", flat=True))
