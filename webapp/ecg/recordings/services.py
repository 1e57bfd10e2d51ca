from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import partial

from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import analysis
from webapp.core.queues import Queue
from webapp.core.uncommitted_files import uncommitted
from webapp.ecg.recordings import changes, originals, tasks
from webapp.ecg.recordings.models import Condition, Job, Original, Recording, TimeSource
from webapp.people.accounts.models import Role, User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@dataclass(frozen=True)
class Upload:
    """Files that were read without error, and what the uploader said about them."""

    files: Sequence["File[bytes]"]
    contents: analysis.Recording
    condition: str = Condition.REST
    lead: str = ""
    typed_time: datetime | None = None
    rate_hz: float | None = None
    unit: str = ""
    column: str = ""
    # `Examined.identity_conflict`, if the uploader saw it and went on. It is audited.
    identity_conflict: str = ""
    is_live: bool = False
    is_in_batch: bool = False
    cut_short: str = ""
    indication: str = ""
    medication: str = ""


def add_recording(
    actor: User, patient: Patient, upload: Upload, also: Callable[[Recording], None] | None = None
) -> Recording:
    """Store the files, then the rows, then queue the analysis: no row ever lacks its file.

    `also` runs in the rows' transaction, which does not hold the database while files are copied.
    """
    recorded_at, time_source = _recording_time(upload, patient.site.zone)
    recording = Recording(
        patient=patient,
        recorded_at=recorded_at,
        time_source=time_source,
        condition=upload.condition,
        indication=upload.indication,
        medication=upload.medication,
        uploaded_by=actor,
        is_from_home=actor.memberships.filter(role=Role.PATIENT).exists(),
        given_rate_hz=upload.rate_hz,
        given_unit=upload.unit,
        given_column=upload.column,
        format=upload.contents.format or "",
        device=upload.contents.device or "",
        cut_short=upload.cut_short,
        **originals.signal_fields(upload.contents),
    )
    with uncommitted() as written:
        stored = []
        for number, file in enumerate(upload.files, start=1):
            stored.append(originals.store(recording, number, file))
            written.add(str(stored[-1].file))
        with transaction.atomic():
            recording.save()
            Original.objects.bulk_create(stored)
            start_job(recording, upload.lead, Queue.LONG if upload.is_in_batch else None)
            subject = patient.site_id, patient.pk, recording.pk
            log.record(actor, Action.ADDED_RECORDING, *subject)
            if upload.identity_conflict:
                log.record(actor, Action.OVERRODE_IDENTITY, *subject, upload.identity_conflict)
            if also:
                also(recording)
            written.keep()
    return recording


def place_in_batch(recording: Recording, arrived_at: datetime, place: int) -> None:
    """Order a new recording by its batch and its file, and not by when a worker saved it."""
    recording.arrived_at, recording.place_in_batch = arrived_at, place
    if recording.time_source == TimeSource.UPLOAD:
        recording.recorded_at = arrived_at
    recording.save(update_fields=["arrived_at", "place_in_batch", "recorded_at"])
    changes.announce_for(recording.pk)


@transaction.atomic
def supersede(actor: User, recording: Recording, upload: Upload) -> None:
    """Analyse a fuller copy of a live recording. The earlier original and result are kept."""
    (file,) = upload.files
    original = originals.store(recording, recording.originals.count() + 1, file)
    recording.originals.update(is_superseded=True)
    original.save()
    changes.samples_replaced.send(Recording, recording=recording)
    recording.duration_s = upload.contents.duration_s
    recording.warnings = [
        *upload.contents.warnings,
        _("The recorder delivered its last part late, and this result replaces an earlier one."),
    ]
    recording.cut_short = upload.cut_short
    recording.samples_sha256 = originals.digest_samples(upload.contents)
    recording.save(update_fields=["duration_s", "warnings", "cut_short", "samples_sha256"])
    start_job(recording, upload.lead)
    patient = recording.patient
    log.record(actor, Action.COMPLETED_RECORDING, patient.site_id, patient.pk, recording.pk)


@transaction.atomic
def start_job(recording: Recording, lead: str, queue: Queue | None = None) -> None:
    queue = queue or tasks.queue_for(recording)
    recording.job = job = Job.objects.create(recording=recording, lead=lead, queue=queue)
    recording.save(update_fields=["job"])
    changes.announce_for(recording.pk)
    transaction.on_commit(partial(tasks.enqueue, job.pk))


@transaction.atomic
def retry(actor: User, recording: Recording) -> None:
    """Start a new job if the last one failed. A second click finds that it has not."""
    recording = Recording.objects.select_for_update().get(pk=recording.pk)
    if recording.job is None or recording.job.state != Job.State.FAILED:
        return
    start_job(recording, recording.job.lead)
    patient = recording.patient
    log.record(actor, Action.RETRIED_ANALYSIS, patient.site_id, patient.pk, recording.pk)


def _recording_time(upload: Upload, zone: tzinfo) -> tuple[datetime, TimeSource]:
    if stated := upload.contents.recorded_at:
        source = TimeSource.LIVE if upload.is_live else TimeSource.FILE
        return stated if stated.tzinfo else stated.replace(tzinfo=zone), source
    if upload.typed_time:
        return upload.typed_time, TimeSource.TYPED
    return timezone.now(), TimeSource.UPLOAD
