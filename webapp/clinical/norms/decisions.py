"""What a clinician may do to a norm. Each is audited, and can be undone."""

from datetime import datetime
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from webapp.clinical.norms.models import Exclusion, Restart
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@transaction.atomic
def exclude(actor: User, recording: Recording, reason: str) -> bool:
    """Return False if it was excluded already; the first reason then stands."""
    _, is_new = Exclusion.objects.get_or_create(
        recording=recording, undone_at=None, defaults={"made_by": actor, "reason": reason}
    )
    if is_new:
        _follow(actor, Action.EXCLUDED_FROM_NORM, recording.patient, recording.pk)
    return is_new


@transaction.atomic
def include(actor: User, recording: Recording) -> None:
    if Exclusion.objects.in_force().filter(recording=recording).update(undone_at=timezone.now()):
        _follow(actor, Action.INCLUDED_IN_NORM, recording.patient, recording.pk)


@transaction.atomic
def restart(actor: User, patient: Patient, starts_at: datetime, reason: str) -> None:
    """A second click adds nothing."""
    same = Restart.objects.in_force().filter(patient=patient, starts_at=starts_at, reason=reason)
    if not same.exists():
        Restart.objects.create(patient=patient, starts_at=starts_at, reason=reason, made_by=actor)
        _follow(actor, Action.RESTARTED_NORM, patient)


@transaction.atomic
def undo_restart(actor: User, restart: Restart) -> None:
    if Restart.objects.in_force().filter(pk=restart.pk).update(undone_at=timezone.now()):
        _follow(actor, Action.UNDID_RESTART, restart.patient)


def _follow(
    actor: User, action: Action, patient: Patient, recording_id: UUID | None = None
) -> None:
    log.record(actor, action, patient.site_id, patient.pk, recording_id)
    changes.announce(patient)
