"""The archive's format: a zip of a manifest, tables and files. Later releases must read it."""

import hashlib
import io
import re
import stat
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import IO, Annotated
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from pydantic import BaseModel, StringConstraints

from devices import RELEASE
from webapp.core.errors import RefusedError
from webapp.operations.backup import schema
from webapp.operations.backup.file_checks import Fault

FORMAT = 1
MANIFEST, SECRET, TABLES, FILES = "manifest.json", "secret", "tables/", "files/"
DAMAGE = (BadZipFile, EOFError, KeyError, NotImplementedError, RuntimeError, ValueError, zlib.error)


class Header(BaseModel):
    """What the manifest of every format holds."""

    format: int
    version: Annotated[str, StringConstraints(pattern=r"^\d+\.\d+\.\d+")]


class Table(BaseModel):
    columns: list[str]
    rows: int
    # The highest id that was ever given out, if ids count up.
    last_id: int | None


class Manifest(Header):
    created_at: datetime
    migrations: list[schema.Migration]
    secret_fingerprint: str
    # By the model's label.
    tables: dict[str, Table]
    # Stored files that were missing or damaged when the archive was made.
    faults: dict[str, Fault]
    # The SHA-256 of each member. A member that is not listed is no part of the backup.
    members: dict[str, str]

    @property
    def files(self) -> dict[str, str]:
        members = self.members.items()
        return {name.removeprefix(FILES): each for name, each in members if name.startswith(FILES)}

    @property
    def row_count(self) -> int:
        return sum(table.rows for table in self.tables.values())


def table_member(label: str) -> str:
    return f"{TABLES}{label}.jsonl"


def add(zip_: ZipFile, name: str, chunks: Iterable[bytes]) -> str:
    """Write a member, and return its SHA-256."""
    info = ZipInfo(name, time.gmtime()[:6])
    info.compress_type = ZIP_DEFLATED
    info.external_attr = (stat.S_IFREG | 0o600) << 16
    sha256 = hashlib.sha256()
    with zip_.open(info, "w", force_zip64=True) as member:
        for chunk in chunks:
            sha256.update(chunk)
            member.write(chunk)
    return sha256.hexdigest()


class Archive:
    """An archive that has been read through, is whole, and is one that this version can restore."""

    def __init__(self, zip_: ZipFile) -> None:
        self._zip = zip_
        if MANIFEST not in zip_.namelist():
            raise RefusedError("This is not a backup of Phasecardio: it has no manifest.")
        with _refusing_damage(MANIFEST):
            text = zip_.read(MANIFEST)
            header = Header.model_validate_json(text)
            if header.format > FORMAT or _numbers(header.version) > _numbers(RELEASE):
                raise _newer(header.version)
            self.manifest = Manifest.model_validate_json(text)
        if newer := schema.unknown(self.manifest.migrations):
            raise _newer(f"{header.version}, with {'.'.join(max(newer))}")
        for name in {*self.manifest.members, *map(table_member, self.manifest.tables)}:
            with _refusing_damage(name), self.open(name) as member:
                is_safe = all(step.strip(".") for step in name.split("/")) and "\\" not in name
                sha256 = hashlib.file_digest(member, "sha256")  # type: ignore[call-overload]
                if not is_safe or sha256.hexdigest() != self.manifest.members[name]:
                    raise BadZipFile

    def open(self, name: str) -> IO[bytes]:
        return self._zip.open(name)

    def lines(self, label: str) -> IO[bytes]:
        return io.BufferedReader(self.open(table_member(label)))  # type: ignore[type-var]

    @property
    def secret(self) -> str | None:
        return self._zip.read(SECRET).decode() if SECRET in self.manifest.members else None


@contextmanager
def opened(path: Path) -> Iterator[Archive]:
    try:
        zip_ = ZipFile(path)
    except OSError as error:
        raise RefusedError(f"{path} cannot be read: {error.strerror}.") from error
    except DAMAGE as error:
        raise RefusedError(f"{path} is not a backup of Phasecardio, or is cut short.") from error
    with zip_:
        yield Archive(zip_)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (*DAMAGE, OSError) as error:
        raise RefusedError(f"The archive is damaged, at {name}. Use another copy.") from error


def _newer(version: str) -> RefusedError:
    return RefusedError(
        f"The archive is from a newer version of Phasecardio ({version}). "
        "Install that version or a later one."
    )


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
