from collections.abc import Sequence

from django.db import transaction

from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient
from webapp.people.patients.names import fold


def fold_names(patient: Patient) -> None:
    patient.folded_name = fold(f"{patient.family_name} {patient.given_name}")
    patient.folded_identifier = fold(patient.identifier)


@transaction.atomic
def save_patient(actor: User, patient: Patient, changed: Sequence[str] = ()) -> None:
    action = Action.CREATED_PATIENT if patient._state.adding else Action.CHANGED_PATIENT
    fold_names(patient)
    patient.save()
    log.record(actor, action, patient.site_id, patient.pk, detail=", ".join(changed))


@transaction.atomic
def set_archived(actor: User, patient: Patient, archived: bool) -> None:
    patient.is_archived = archived
    patient.save(update_fields=["is_archived"])
    action = Action.ARCHIVED_PATIENT if archived else Action.RESTORED_PATIENT
    log.record(actor, action, patient.site_id, patient.pk)
