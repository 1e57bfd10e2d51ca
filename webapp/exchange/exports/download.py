"""A file on its way out."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from webapp.core.spreadsheets import CONTENT_TYPES
from webapp.ecg.recordings.models import Recording
from webapp.people.patients.models import Patient

# Anything else is plain bytes, so that no browser shows an uploaded file as a page of ours.
MEDIA_TYPES = {
    "csv": CONTENT_TYPES["csv"],
    "fhir.json": "application/fhir+json",
    "pdf": "application/pdf",
    "zip": "application/zip",
}
BYTES = "application/octet-stream"


@dataclass(frozen=True)
class Download:
    content: bytes
    file_name: str
    content_type: str = BYTES

    @classmethod
    def of(cls, content: bytes, stem: str, extension: str) -> Self:
        return cls(content, f"{stem}.{extension}", MEDIA_TYPES.get(extension, BYTES))

    @classmethod
    def zipped(cls, files: Mapping[str, bytes], stem: str) -> Self:
        packed = io.BytesIO()
        # The lightest compression: someone is waiting, and samples gain little from more.
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return cls.of(packed.getvalue(), stem, "zip")


def stem(kind: str, subject: Recording | Patient) -> str:
    """A file's name stays in the browser's history and its downloads folder, so it holds an id."""
    return f"ecg-{kind}-{subject.pk.hex[:8]}"


def record_name(recording: Recording) -> str:
    """A WFDB record's name may hold letters, digits and underscores only."""
    return f"ecg_{recording.pk.hex[:8]}"
