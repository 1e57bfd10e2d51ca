"""File storage whose `save` returns only once the bytes are on the disk."""

import errno
import os
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class DurableStorage(FileSystemStorage):
    def probe(self) -> None:
        if not os.access(self.location, os.R_OK | os.W_OK | os.X_OK):
            raise OSError(errno.EACCES, "The folder of the files cannot be used")

    def _save(self, name: str, content: "File[bytes]") -> str:
        existed = self.exists(name)
        try:
            saved: str = super()._save(name, content)  # type: ignore[misc]
        except OSError:
            # Otherwise each try on a full disk leaves a partial file, which uses up freed space.
            if not existed:
                self.delete(name)
            raise
        path = Path(self.path(saved))
        _flush(path, os.O_RDWR)
        # A new name is durable only when its folder is. Windows cannot open a folder.
        if os.name == "posix":
            for folder in path.parents:
                if folder.is_relative_to(self.location):
                    _flush(folder, os.O_RDONLY)
        return saved


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
