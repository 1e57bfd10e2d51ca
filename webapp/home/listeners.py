from uuid import UUID

from django.dispatch import receiver

from webapp.clinical.review.triage import routine_wanted
from webapp.home import warning_signs
from webapp.people.patients.models import Patient


@receiver(routine_wanted)
def routine_at_home(patient: Patient, **_: object) -> set[UUID]:
    """Return the home recordings with nothing new, which would only flood the worklist."""
    if not (
        from_home := set(patient.recordings.filter(is_from_home=True).values_list("pk", flat=True))
    ):
        return set()
    return {
        pk
        for pk, found in warning_signs.by_recording(patient).items()
        if pk in from_home and found.is_routine
    }
