"""All of a person's data as one zip, which is sent while it is being made."""

import hashlib
import json
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from django.core.files.storage import default_storage
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import FileField, Model
from django.template.loader import render_to_string
from django.utils import timezone

from webapp.acquisition.recorders.models import Recorder
from webapp.clinical.review.models import NO_PATIENT, Signature
from webapp.core import spreadsheets
from webapp.ecg.recordings.models import Original, Recording
from webapp.exchange.printing.recording import recording_pdf
from webapp.operations.audit_log import export
from webapp.operations.privacy.personal_tables import PERSONAL_TABLES, PersonalTable
from webapp.people.accounts.models import Site, User
from webapp.people.audit.models import Entry
from webapp.people.patients.models import Patient

# An id of these would tell the reader nothing.
BY_NAME = (User, Site, Recorder)
NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^\.+|[. ]+$')

Member = tuple[str, Iterable[bytes]]


class Archive:
    def __init__(self, patient: Patient) -> None:
        self._patient = patient
        # One file that is lost or damaged must not cost the person all the others.
        self._faulty: list[str] = []

    def chunks(self) -> Iterator[bytes]:
        pipe = _Pipe()
        # The lightest compression: someone is waiting, and samples gain little from more.
        with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in self._members():
                with archive.open(name, "w", force_zip64=True) as member:
                    for chunk in content:
                        member.write(chunk)
                        yield pipe.drain()
        yield pipe.drain()

    def _members(self) -> Iterator[Member]:
        patient = self._patient
        for table in PERSONAL_TABLES:
            if rows := [self._plain(table, row) for row in _fetch(table, patient)]:
                text = json.dumps(rows, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
                yield f"records/{table.name}.json", [text.encode()]
            # A file that still waits in a batch is not known to be theirs.
            if table.model is not Original and "files" not in table.withheld:
                for path in sorted(table.files(patient)):
                    yield path, self._stored(path, path)
        for original in Original.objects.filter(recording__patient=patient):
            name = _place(original)
            yield name, self._stored(name, str(original.file), original.sha256)
        for recording in patient.recordings.filter(signed_report__isnull=False):
            name = f"recordings/{recording.pk}/signed-report.pdf"
            yield name, self._printed(name, recording)
        accesses = export.sheet(Entry.objects.filter(patient_id=patient.pk), with_user_names=False)
        yield "access.csv", spreadsheets.csv_chunks(accesses)
        # Last, because it lists the faulty files.
        context = {"patient": patient, "now": timezone.now(), "faulty": self._faulty}
        yield "README.txt", [render_to_string("privacy/readme.txt", context).encode()]

    def _plain(self, table: PersonalTable, row: Model) -> dict[str, Any]:
        fields = [field for field in row._meta.fields if field.name not in table.withheld]
        plain = {field.name: _value(row, field) for field in fields}
        if isinstance(row, Original):
            plain["file"] = _place(row)
        if isinstance(row, Signature) and row.patient_id != self._patient.pk:
            # It was signed while the recording was filed under someone else.
            plain |= NO_PATIENT | {"conclusion" if "conclusion" in plain else "text": ""}
        return plain

    def _stored(self, name: str, path: str, sha256: str = "") -> Iterator[bytes]:
        digest = hashlib.sha256()
        try:
            with default_storage.open(path) as file:
                for chunk in file.chunks():
                    digest.update(chunk)
                    yield chunk
        except FileNotFoundError:
            self._faulty.append(name)
        else:
            if sha256 and digest.hexdigest() != sha256:
                self._faulty.append(name)

    def _printed(self, name: str, recording: Recording) -> Iterator[bytes]:
        try:
            yield recording_pdf(recording)
        except FileNotFoundError:
            self._faulty.append(name)


class _Pipe:
    """Takes what zipfile writes. Since it cannot seek, zipfile puts each size after its file."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def write(self, data: bytes, /) -> int:
        self._waiting += data
        return len(data)

    def drain(self) -> bytes:
        data, self._waiting = self._waiting, bytearray()
        return bytes(data)

    def flush(self) -> None:
        pass

    def close(self) -> None:
        pass


def _fetch(table: PersonalTable, patient: Patient) -> Iterable[Model]:
    named = [field.name for field in table.model._meta.fields if field.related_model in BY_NAME]
    rows = table.rows(patient)
    return rows.select_related(*named) if named else rows


def _value(row: Model, field: Any) -> Any:
    if field.related_model in BY_NAME:
        return (other := getattr(row, field.name)) and str(other)
    value = field.value_from_object(row)
    if isinstance(field, FileField) or isinstance(value, bytes | memoryview):
        return field.value_to_string(row)
    return value


def _place(original: Original) -> str:
    """Keep the file's own name, by which a WFDB header finds its signals."""
    folder = f"superseded-{original.pk}" if original.is_superseded else "original"
    name = NOT_IN_FILE_NAMES.sub("_", original.name) or "_"
    return f"recordings/{original.recording_id}/{folder}/{name}"
