"""Stored files that carry their own SHA-256 in their name, and so need no column for it."""

import hashlib
import re
from pathlib import PurePosixPath

from django.core.files import File
from django.core.files.storage import default_storage


def save(name: str, file: "File[bytes]") -> str:
    """Store `a/b.npz` as `a/b.sha256-….npz`, and return the name that it got."""
    path = PurePosixPath(name)
    return default_storage.save(str(path.with_stem(f"{path.stem}.sha256-{digest(file)}")), file)


def sha256_of(name: str) -> str | None:
    found = re.search(r"\.sha256-([0-9a-f]{64})", name)
    return found[1] if found else None


def digest(file: "File[bytes]") -> str:
    sha256 = hashlib.sha256()
    for chunk in file.chunks():
        sha256.update(chunk)
    return sha256.hexdigest()
