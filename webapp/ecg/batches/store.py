"""A batch's files, from their upload until the batch is closed."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import PurePosixPath

from django.core.files import File
from django.core.files.storage import default_storage

from webapp.core import hashed_files
from webapp.ecg.batches.models import Batch

Stored = dict[str, str]


def keep(batch: Batch, name: str, file: "File[bytes]") -> Stored:
    # A name often holds a person's, so it stays out of the path. Storage makes the path unique.
    return {"name": name, "path": hashed_files.save(f"{batch.folder}/file", file)}


@contextmanager
def opened(stored: list[Stored]) -> Iterator[list["File[bytes]"]]:
    with ExitStack() as stack:
        yield [
            File(stack.enter_context(default_storage.open(each["path"])), _base_name(each))
            for each in stored
        ]


def clear(batch: Batch) -> None:
    with suppress(FileNotFoundError):
        for name in default_storage.listdir(batch.folder)[1]:
            default_storage.delete(f"{batch.folder}/{name}")
        default_storage.delete(batch.folder)


def _base_name(stored: Stored) -> str:
    return PurePosixPath(stored["name"]).name
