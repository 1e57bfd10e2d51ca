"""After an upgrade, what an earlier version worked out is brought under this version's rules.

This is no migration, because it needs today's models and services.
"""

from datetime import datetime
from uuid import UUID

from django.db import transaction

from webapp.clinical.history import remarks
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Recording
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient


def apply_current_rules() -> None:
    """Update remarks, norms and the worklist. Running it again changes nothing."""
    _leave_remarks_behind()
    everyone = Patient.objects.filter(pk__in=Recording.objects.values("patient"))
    for patient in everyone.select_related("site"):
        changes.announce(patient)


@transaction.atomic
def _leave_remarks_behind() -> None:
    """Release 0.1.0 let them follow a recording. Only the audit log knows whose it was."""
    previous: dict[UUID, datetime] = {}
    for move in Entry.objects.filter(action=Action.MOVED_RECORDING_OUT).order_by("id"):
        assert move.recording_id
        assert move.patient_id
        if recording := Recording.objects.filter(pk=move.recording_id).first():
            if recording.patient_id != move.patient_id:
                former = Patient.objects.filter(pk=move.patient_id).first()
                remarks.leave_with(former, recording, move.at, previous.get(recording.pk))
            previous[recording.pk] = move.at
