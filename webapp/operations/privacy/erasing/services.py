from datetime import timedelta
from posixpath import dirname
from uuid import UUID

from django.db import transaction
from django.db.models import F, Q, QuerySet

from webapp.acquisition.live.models import LiveSession, State
from webapp.core import socket_events
from webapp.ecg.batches.models import Batch, Item
from webapp.ecg.recordings.models import Job, Recording
from webapp.ecg.studies.models import Study
from webapp.lab.classifier.services import remove_trainings
from webapp.operations.privacy import personal_tables
from webapp.operations.privacy.erasing import cleanup, moved, sign_ins, uploads
from webapp.operations.privacy.models import Erasure
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient
from webapp.workplace.screening.models import Entry, Gap

# An agent that stayed in contact this long after a recording has been told to forget it.
TOLD_WITHIN = timedelta(minutes=1)


def erase(actor: User, patient_id: UUID) -> bool:
    """Delete every row or none, then the files. False means that the sweep has files to retry."""
    with transaction.atomic():
        erasure = _delete_rows(actor, _locked(patient_id))
    return cleanup.delete_files(erasure)


def trainings(patient: Patient) -> QuerySet[Study]:
    """Return the classifiers that learnt from the person: a network holds their portraits."""
    ids = {str(patient.pk), *map(str, patient.recordings.values_list("pk", flat=True))}
    studies = Study.objects.filter(kind="classifier")
    taught = [
        pk
        for pk, parameters in studies.values_list("pk", "parameters")
        if any(ids.intersection(example) for example in parameters.get("examples", ()))
    ]
    return studies.filter(pk__in=taught)


def _locked(patient_id: UUID) -> Patient:
    """Lock in the order in which workers and sockets do. Nothing can be added or moved after."""
    for rows in (
        LiveSession.objects.filter(patient=patient_id),
        Job.objects.filter(recording__patient=patient_id),
        Recording.objects.filter(patient=patient_id),
    ):
        list(rows.select_for_update(of=["self"]).order_by("pk").values_list("pk"))
    return Patient.objects.select_for_update().get(pk=patient_id)


def _delete_rows(actor: User, patient: Patient) -> Erasure:
    account = personal_tables.accounts(patient).first()
    recordings = list(patient.recordings.values_list("pk", flat=True))
    models = trainings(patient)
    erasure = _note_files(patient, recordings, models)
    erasure.files += uploads.leave_batches(patient)
    erasure.save()
    remove_trainings(models)
    for row in (*uploads.drafts(patient), *uploads.refused_rows(patient)):
        row.delete()
    moved.redact(patient)
    _leave_gaps(patient)
    sign_ins.clear_sessions(patient, account, recordings)
    discarded = _discarded_sessions(actor, patient)
    for table in reversed(personal_tables.PERSONAL_TABLES):
        if not table.stays:
            table.rows(patient).delete()
    LiveSession.objects.bulk_create(discarded)
    if account:
        sign_ins.anonymise(account)
    log.record(actor, Action.ERASED_PATIENT, patient.site_id, patient.pk)
    return erasure


def _note_files(patient: Patient, recordings: list[UUID], models: QuerySet[Study]) -> Erasure:
    """Name folders and patterns too: a job that runs, or that died, has files but no row."""
    folders = [f"recordings/{pk}" for pk in recordings]
    folders += [batch.folder for batch in Batch.objects.filter(patient=patient)]
    studies = models | Study.objects.filter(recording__patient=patient)
    # `leave_batches` names the items' files, since two items may share one.
    own = (table for table in personal_tables.PERSONAL_TABLES if table.model is not Item)
    covered = {*folders, "studies"}
    files = [
        *(f"studies/{pk}*" for pk in studies.values_list("pk", flat=True)),
        *(path for each in own for path in each.files(patient) if dirname(path) not in covered),
    ]
    return Erasure(patient_id=patient.pk, folders=folders, files=files)


def _leave_gaps(patient: Patient) -> None:
    entries = Entry.objects.filter(screening__employee__patient=patient, is_synthetic=False)
    Gap.objects.bulk_create(Gap(**row) for row in entries.values("id", "site_id", "occurred_at"))


def _discarded_sessions(actor: User, patient: Patient) -> list[LiveSession]:
    """Return a discarded session with no patient for each recording an agent may still hold.

    An agent keeps for ever what the server does not know, since it may be the only copy.
    """
    sessions = patient.live_sessions.select_related("recorder")
    for session in sessions.filter(state=State.OPEN):
        socket_events.send(session.group)
        socket_events.send(session.recorder.group)
    out_of_touch = Q(recorder__last_contact_at__lt=F("heard_at") + TOLD_WITHIN)
    held = sessions.filter(Q(awaits_agent=True) | Q(state=State.DISCARDED) | out_of_touch)
    kept = ("id", "recorder_id", "length_s", "channels", "rate_hz")
    return [
        LiveSession(**row, started_by=actor, state=State.DISCARDED, awaits_agent=False)
        for row in held.filter(rate_hz__isnull=False).values(*kept)
    ]
