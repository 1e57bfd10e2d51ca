"""Keeping the files of a recording, and reading them back."""

import hashlib
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

import analysis
from webapp.core.hashed_files import digest
from webapp.ecg.recordings.models import Original, Recording

# A copy lives only while it is being read, so one this old was left by a killed process.
STALE_COPY_S = 3600


def read_files(
    files: Sequence["File[bytes]"],
    rate_hz: float | None,
    unit: str | None,
    column: str | None = None,
) -> analysis.Recording:
    with on_disk(files) as paths:
        return analysis.read(paths, rate_hz=rate_hz, unit=unit or None, column=column or None)


def store(recording: Recording, number: int, file: "File[bytes]") -> Original:
    """Write the file durably and return its row, not yet saved."""
    sha256 = digest(file)
    size = file.size
    path = default_storage.save(f"recordings/{recording.pk}/original-{number}", file)
    return Original(recording=recording, name=file.name or "", file=path, size=size, sha256=sha256)


def read_stored(recording: Recording) -> analysis.Recording:
    """Read the originals again, refusing any that is no longer what was uploaded."""
    return read_stored_with(recording, recording.given_rate_hz, recording.given_unit)


def read_stored_with(recording: Recording, rate_hz: float | None, unit: str) -> analysis.Recording:
    files: list[File[bytes]] = []
    try:
        for original in recording.originals.filter(is_superseded=False):
            files.append(_open_intact(original))
        return read_files(files, rate_hz, unit, recording.given_column)
    finally:
        for file in files:
            file.close()


def clear_stale_copies() -> None:
    for folder in settings.SCRATCH_DIR.glob("copy-*"):
        # Its owner, or another worker's sweep, may remove it first.
        with suppress(FileNotFoundError):
            if time.time() - folder.stat().st_mtime > STALE_COPY_S:
                shutil.rmtree(folder, ignore_errors=True)


def _open_intact(original: Original) -> "File[bytes]":
    try:
        file = File(default_storage.open(str(original.file)), name=original.name)
    except FileNotFoundError:
        message = _("The stored file is missing. Restore it from a backup, or upload it again.")
        raise analysis.InputError(message) from None
    if digest(file) != original.sha256:
        file.close()
        message = _("The stored file is damaged. Restore it from a backup, or upload it again.")
        raise analysis.InputError(message)
    return file


def signal_fields(contents: analysis.Recording) -> dict[str, Any]:
    """Return the fields of a `Recording` that depend on how its files are read."""
    return {
        "duration_s": contents.duration_s,
        "channels": [
            {"name": channel.name, "unit": channel.unit, "rate_hz": float(channel.rate_hz)}
            for channel in contents.channels
        ],
        "warnings": list(contents.warnings),
        "samples_sha256": digest_samples(contents),
    }


def digest_samples(contents: analysis.Recording) -> str:
    sha256 = hashlib.sha256()
    for channel in contents.channels:
        sha256.update(np.ascontiguousarray(channel.samples).data)
    return sha256.hexdigest()


@contextmanager
def on_disk(files: Sequence["File[bytes]"]) -> Iterator[list[Path]]:
    """Lay the files side by side under their own names, as a WFDB header expects."""
    with TemporaryDirectory(prefix="copy-", dir=settings.SCRATCH_DIR) as folder:
        paths = [Path(folder, Path(file.name or "").name) for file in files]
        for file, path in zip(files, paths, strict=True):
            with path.open("wb") as copy:
                copy.writelines(file.chunks())
        yield paths
