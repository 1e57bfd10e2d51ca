from uuid import UUID

from django.dispatch import receiver

from webapp.clinical.review.triage import routine_wanted
from webapp.people.patients.models import Patient
from webapp.workplace.screening.routine import routine_recordings


@receiver(routine_wanted)
def routine_screenings(patient: Patient, **_: object) -> set[UUID]:
    return routine_recordings(patient)
