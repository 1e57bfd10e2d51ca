from django.dispatch import receiver
from django.utils import timezone

from webapp.clinical.history import remarks
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Recording


@receiver(changes.moving)
def leave_remarks_behind(recording: Recording, **_: object) -> None:
    remarks.leave_with(recording.patient, recording, until=timezone.now())
