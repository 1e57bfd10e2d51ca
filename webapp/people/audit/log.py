"""Writing the audit log."""

from datetime import timedelta
from uuid import UUID

from django.contrib.auth.base_user import AbstractBaseUser
from django.utils import timezone

from webapp.people.audit.models import Action, Entry

# A page fetches its data in many requests; within this time they are one viewing.
ONE_VIEWING = timedelta(minutes=5)


def record(
    actor: AbstractBaseUser,
    action: Action,
    site_id: UUID,
    patient_id: UUID | None = None,
    recording_id: UUID | None = None,
    detail: str = "",
) -> None:
    """Call it in the transaction of the change, so that neither exists without the other."""
    Entry.objects.create(
        actor_id=actor.pk,
        action=action,
        site_id=site_id,
        patient_id=patient_id,
        recording_id=recording_id,
        detail=detail,
    )


def record_viewing(
    actor: AbstractBaseUser,
    action: Action,
    site_id: UUID,
    patient_id: UUID | None = None,
    recording_id: UUID | None = None,
) -> None:
    recent = Entry.objects.filter(actor_id=actor.pk, at__gte=timezone.now() - ONE_VIEWING)
    same = recent.filter(
        action=action, site_id=site_id, patient_id=patient_id, recording_id=recording_id
    )
    if not same.exists():
        record(actor, action, site_id, patient_id, recording_id)
