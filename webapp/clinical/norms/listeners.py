from django.dispatch import receiver

from webapp.clinical.norms import services
from webapp.ecg.recordings import changes
from webapp.people.patients.models import Patient


@receiver(changes.changed)
def judge_again(patient: Patient, **_: object) -> None:
    services.refresh(patient)
