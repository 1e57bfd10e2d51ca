"""Reading stored files, and finding those that are missing or damaged."""

import hashlib
from collections.abc import Iterator
from enum import StrEnum

from django.apps.registry import Apps
from django.core.files.storage import default_storage

from webapp.core.errors import RefusedError
from webapp.operations.backup import inventory
from webapp.operations.backup.inventory import StoredFile

CHUNK_BYTES = 1024**2


class Fault(StrEnum):
    MISSING = "missing"
    UNREADABLE = "unreadable"
    DAMAGED = "damaged"


class ReadError(Exception):
    """Not an OSError, to be told from a failure to write the copy."""

    def __init__(self, fault: Fault) -> None:
        self.fault = fault


def chunks(name: str) -> Iterator[bytes]:
    try:
        with default_storage.open(name) as file:
            while chunk := file.read(CHUNK_BYTES):
                yield chunk
    except OSError as error:
        _require_store()
        is_missing = isinstance(error, FileNotFoundError)
        raise ReadError(Fault.MISSING if is_missing else Fault.UNREADABLE) from error


def fault_of(file: StoredFile) -> Fault | None:
    sha256 = hashlib.sha256()
    try:
        for chunk in chunks(file.name):
            sha256.update(chunk)
    except ReadError as error:
        return error.fault
    return None if file.matches(sha256.hexdigest()) else Fault.DAMAGED


def verify(apps: Apps) -> tuple[int, dict[str, Fault]]:
    """Return how many files the database names, and the faulty ones. The server may run."""
    files = list(inventory.everything(apps))
    faults = {file.name: fault for file in files if (fault := fault_of(file))}
    if faults:
        # A file goes only after its row, so one that was deleted meanwhile is no longer named.
        named = {file.name for file in inventory.everything(apps)}
        faults = {name: fault for name, fault in faults.items() if name in named}
    return len(files), faults


def _require_store() -> None:
    """Fail if the storage is unreachable, or every file would be reported as missing."""
    try:
        default_storage.probe()  # type: ignore[attr-defined]
    except OSError as error:
        raise RefusedError(f"The stored files are out of reach. {error.strerror}.") from error
