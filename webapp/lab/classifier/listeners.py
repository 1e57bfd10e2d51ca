from django.dispatch import receiver

from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Recording
from webapp.ecg.studies.kinds import KINDS, Kind
from webapp.lab.classifier import services
from webapp.people.accounts.models import User

KINDS["classifier"] = Kind("webapp.lab.classifier.study.compute")


@receiver(changes.moving)
def remove_label(actor: User, recording: Recording, **_: object) -> None:
    services.set_label(actor, recording, "")
