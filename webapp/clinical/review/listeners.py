from django.dispatch import receiver

from webapp.clinical.review import triage
from webapp.ecg.recordings import changes
from webapp.people.patients.models import Patient


@receiver(changes.changed)
def rank_again(patient: Patient, **_: object) -> None:
    triage.refresh(patient)
