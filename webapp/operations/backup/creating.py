"""Making an archive while the server runs."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from zipfile import ZipFile

from django.apps.registry import Apps
from django.db import connection
from django.utils import timezone

from devices import RELEASE
from webapp.core import data_folder
from webapp.core.errors import RefusedError
from webapp.operations.backup import archive, file_checks, inventory, schema, secret, tables
from webapp.operations.backup.archive import Manifest, Table
from webapp.operations.backup.file_checks import Fault
from webapp.operations.backup.inventory import StoredFile

# Each copies only what came since the one before, so they grow short, and a deletion rare.
MOST_SNAPSHOTS = 20


def create_archive(path: Path) -> Manifest:
    """Write the archive, which appears whole or not at all."""
    if path.exists():
        raise RefusedError(f"{path} exists already. Choose another name.")
    migrations, apps = schema.applied(), schema.models_in_use()
    with data_folder.atomic_write(path) as draft, ZipFile(draft, "w") as zip_:
        manifest = _fill(zip_, apps, migrations)
        archive.add(zip_, archive.MANIFEST, [manifest.model_dump_json(indent=1).encode()])
    apps.get_model("backup.Backup").objects.create(
        size_bytes=path.stat().st_size, faulty_files=len(manifest.faults)
    )
    return manifest


def _fill(zip_: ZipFile, apps: Apps, migrations: set[schema.Migration]) -> Manifest:
    files = _Files(zip_)
    # Stored files never change. So nearly all can be copied first, and the snapshot be short.
    files.copy(list(inventory.everything(apps)))
    for _ in range(MOST_SNAPSHOTS):
        with _snapshot():
            if schema.applied() != migrations:
                raise RefusedError("The database was migrated meanwhile. Make the backup again.")
            named = list(inventory.everything(apps))
            # A file goes only after its row. So one that is gone is lost only if a later
            # snapshot still names it; otherwise it was deleted, and that snapshot is whole.
            if files.copy(named):
                return _finish(zip_, apps, migrations, *files.outcome(named))
    raise RefusedError("Files are being deleted faster than they can be copied. Try again later.")


def _finish(
    zip_: ZipFile,
    apps: Apps,
    migrations: set[schema.Migration],
    members: dict[str, str],
    faults: dict[str, Fault],
) -> Manifest:
    created_at, described = timezone.now(), {}
    for label, model in tables.all_in(apps).items():
        name = archive.table_member(label)
        members[name] = archive.add(zip_, name, tables.dump(model))
        rows = model._base_manager.count()
        described[label] = Table(
            columns=tables.columns(model), rows=rows, last_id=tables.last_id(model)
        )
    if key := secret.to_archive():
        members[archive.SECRET] = archive.add(zip_, archive.SECRET, [key.encode()])
    return Manifest(
        format=archive.FORMAT,
        version=RELEASE,
        created_at=created_at,
        migrations=sorted(migrations),
        secret_fingerprint=secret.fingerprint(),
        tables=described,
        faults=faults,
        members=members,
    )


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read one moment of the database. `atomic` would take SQLite's lock for writing."""
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


class _Files:
    """The stored files that have been tried so far."""

    def __init__(self, zip_: ZipFile) -> None:
        self._zip = zip_
        self._hashes: dict[str, str] = {}
        self._faults: dict[str, Fault] = {}

    def copy(self, files: Collection[StoredFile]) -> bool:
        """Copy those not yet tried, and return whether each of them could be read."""
        are_read = True
        for file in files:
            if file.name not in self._hashes and file.name not in self._faults:
                are_read &= self._copy(file)
        return are_read

    def outcome(self, files: Collection[StoredFile]) -> tuple[dict[str, str], dict[str, Fault]]:
        """Return the hashes of the members that hold these files, and the files' faults."""
        names = [file.name for file in files]
        return (
            {archive.FILES + name: self._hashes[name] for name in names if name in self._hashes},
            {name: self._faults[name] for name in names if name in self._faults},
        )

    def _copy(self, file: StoredFile) -> bool:
        chunks = file_checks.chunks(file.name)
        try:
            # Read first, so that a missing file leaves no empty member.
            first = next(chunks, b"")
            sha256 = archive.add(self._zip, archive.FILES + file.name, chain([first], chunks))
        except file_checks.ReadError as error:
            self._faults[file.name] = error.fault
            return False
        # A damaged file is kept too: it may be all there is.
        self._hashes[file.name] = sha256
        if not file.matches(sha256):
            self._faults[file.name] = Fault.DAMAGED
        return True
