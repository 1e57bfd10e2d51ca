from django.dispatch import receiver

from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Recording
from webapp.ecg.studies import services


@receiver(changes.samples_replaced)
def discard_studies(recording: Recording, **_: object) -> None:
    services.discard(recording.studies.all())


@receiver(changes.result_shown)
def request_studies(recording: Recording, **_: object) -> None:
    services.request_due(recording)
