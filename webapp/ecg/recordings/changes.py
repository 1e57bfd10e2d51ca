"""Announcing a change to the layers above, in its transaction. Their `listeners.py` follow it."""

from uuid import UUID

from django.db import transaction
from django.dispatch import Signal

from webapp.ecg.recordings.models import Recording
from webapp.people.patients.models import Patient

# Something changed that bears on how this `patient`'s recordings are judged.
changed = Signal()
# The `recording`'s samples are other than before: it has a new rate, unit or file.
samples_replaced = Signal()
# The `recording` shows another result. Sent after the commit, as its listeners queue work.
result_shown = Signal()
# The `actor` is about to file the `recording` under another person.
moving = Signal()


@transaction.atomic(savepoint=False)
def announce(patient: Patient) -> None:
    changed.send(Recording, patient=patient)


def announce_for(recording_id: UUID) -> None:
    """Announce for whoever has the recording now: it may have been moved while it was analysed."""
    held = Recording.objects.select_for_update(no_key=True).values_list("patient", flat=True)
    announce(Patient.objects.select_related("site").get(pk=held.get(pk=recording_id)))


def locked(recording_id: UUID) -> Recording:
    """Return the recording as it now is, and keep it so until the transaction ends."""
    return Recording.objects.select_for_update(no_key=True).get(pk=recording_id)
