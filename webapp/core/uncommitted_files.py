"""Files are stored before the rows that name them, and removed if those rows come to nothing."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.core.files.storage import default_storage


class UncommittedFiles:
    def __init__(self) -> None:
        self.names: list[str] = []

    def add(self, name: str) -> str:
        self.names.append(name)
        return name

    def keep(self) -> None:
        """Call it just before the commit, which may succeed though it seems to fail."""
        self.names.clear()


@contextmanager
def uncommitted() -> Iterator[UncommittedFiles]:
    files = UncommittedFiles()
    try:
        yield files
    finally:
        for name in files.names:
            with suppress(OSError):
                default_storage.delete(name)
