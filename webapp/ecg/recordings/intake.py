"""What must be known of files before they are saved. Pages, batches and the API all ask here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from zlib import crc32

from django.core.files import File
from django.db import connection
from django.utils.translation import gettext as _

import analysis
from analysis.signals.leads import candidate_leads
from webapp.core import hashed_files
from webapp.ecg.recordings import identity, originals
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.services import Upload, add_recording
from webapp.people.accounts.models import User
from webapp.people.patients.models import Patient


class DuplicateError(Exception):
    """Nothing was saved, because the site has this recording already."""

    def __init__(self, earlier: Recording) -> None:
        super().__init__()
        self.earlier = earlier


@dataclass(frozen=True)
class Examined:
    contents: analysis.Recording
    # In what the file's person differs from the patient, with no values; empty if in nothing.
    identity_conflict: str
    # The same recording at this site: the patient's own if there is one, else someone else's.
    duplicate: Recording | None


def examine(
    patient: Patient,
    files: Sequence["File[bytes]"],
    rate_hz: float | None = None,
    unit: str | None = None,
    column: str | None = None,
) -> Examined:
    """Read the files, or raise InputError. Nothing is written."""
    return compare(patient, files, originals.read_files(files, rate_hz, unit, column))


def compare(
    patient: Patient, files: Sequence["File[bytes]"], contents: analysis.Recording
) -> Examined:
    conflict = identity.describe(identity.differences(contents.person, patient))
    signal_file = max(files, key=lambda file: file.size)
    duplicate = _duplicate(
        patient, hashed_files.digest(signal_file), originals.digest_samples(contents)
    )
    return Examined(contents, conflict, duplicate)


def require_unit(contents: analysis.Recording, lead: str | None = None) -> None:
    """Raise InputError if the lead to analyse has no unit: its ST level would go unjudged."""
    if next(candidate_leads(contents, lead)).lacks_unit:
        message = _(
            "The file does not state the unit of its values. Choose it, or “I don’t know”: "
            "the ST level and the heights of the waves are then not judged."
        )
        raise analysis.InputError(message, needs="unit")


def save(
    actor: User,
    patient: Patient,
    upload: Upload,
    also: Callable[[Recording], None] | None = None,
    *,
    allow_duplicate: bool = False,
) -> Recording:
    """Add the recording, or raise DuplicateError: a copy may have come since `examine` looked."""

    def before_commit(recording: Recording) -> None:
        if also:
            also(recording)
        if allow_duplicate:
            return
        _wait_for_other_uploads(patient)
        signal_file = max(recording.originals.all(), key=lambda original: original.size)
        if earlier := _duplicate(patient, signal_file.sha256, recording.samples_sha256, recording):
            raise DuplicateError(earlier)

    return add_recording(actor, patient, upload, before_commit)


def _wait_for_other_uploads(patient: Patient) -> None:
    """Let one upload a site look and commit at a time. SQLite has only one writer anyway.

    The site's row will not do as the lock: an import takes it before the patient's, which this
    transaction holds already.
    """
    if connection.vendor == "postgresql":
        key = crc32(f"uploads {patient.site_id}".encode())
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [key])


def _duplicate(
    patient: Patient, file_sha256: str, samples_sha256: str, itself: Recording | None = None
) -> Recording | None:
    """Know it by its bytes, however it is read, or by its samples, however they are packed."""
    at_site = Recording.objects.filter(patient__site=patient.site_id).select_related("patient")
    same = [
        *at_site.filter(originals__sha256=file_sha256),
        *at_site.filter(samples_sha256=samples_sha256),
    ]
    # One that was withdrawn from the wrong person must not keep it from the right one.
    counted = (each for each in same if each.patient_id == patient.pk or not each.withdrawn_at)
    others = (each for each in counted if each != itself)
    return min(others, key=lambda each: each.patient_id != patient.pk, default=None)
