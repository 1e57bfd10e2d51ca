"""How the database stands against this version's migrations, and bringing it up to them."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.apps.registry import Apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from webapp.core import data_folder
from webapp.core.errors import RefusedError

# An app's label, and the name of one of its migrations.
Migration = tuple[str, str]

# A table that exists from the first change that a restore makes until after its last.
RESTORING = "phasecardio_unfinished_restore"
# Each is as large as the database, and holds people who may have been erased since.
COPIES_KEPT = 3
# Any number that no other program on the database locks.
ADVISORY_LOCK = 0x5048_4153_4543


def applied() -> set[Migration]:
    return set(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Collection[Migration]) -> set[Migration]:
    """Return those that this version lacks, which a newer one must have made."""
    on_disk = MigrationLoader(None).disk_migrations
    squashed = {tuple(old) for migration in on_disk.values() for old in migration.replaces}
    return set(migrations) - set(on_disk) - squashed


def models_after(migrations: Collection[Migration]) -> Apps:
    """Return the models as they were when just these migrations had been applied."""
    loader = MigrationLoader(None)
    return loader.project_state([each for each in migrations if each in loader.graph.nodes]).apps


def require_known() -> set[Migration]:
    """Return the applied migrations of a database that this version may read."""
    if RESTORING in connection.introspection.table_names():
        raise RefusedError(
            "A restore into this database has not finished. "
            "If it broke off, run `phasecardio restore` again."
        )
    done = applied()
    if newer := unknown(done):
        raise RefusedError(
            f"The data is from a newer version of Phasecardio (it has {'.'.join(max(newer))}), "
            "and was left untouched. Install that version or a later one."
        )
    return done


def models_in_use() -> Apps:
    """Return the models that fit the database, which may be an earlier version's."""
    if not (done := require_known()):
        raise RefusedError("There is no data here. Check PHASECARDIO_DATA_DIR and DATABASE_URL.")
    return models_after(done)


def require_current() -> None:
    if _pending(require_known()):
        raise RefusedError("The database is not ready for this version. Run `phasecardio migrate`.")


def upgrade() -> Path | None:
    """Migrate, and return the copy that was made of an SQLite database beforehand."""
    with exclusively():
        done = require_known()
        if not _pending(done):
            return None
        copy = _copy_sqlite(len(done)) if done and connection.vendor == "sqlite" else None
        migrate()
    return copy


def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


@contextmanager
def exclusively() -> Iterator[None]:
    """Wait for other machines that migrate or restore. For SQLite the folder's lock does it."""
    if connection.vendor != "postgresql":
        yield
        return
    # A connection of its own: closing it lets go, whatever becomes of the other.
    with closing(connection.copy()) as holder, holder.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
        yield


def _pending(done: set[Migration]) -> bool:
    return not done.issuperset(MigrationLoader(None).graph.leaf_nodes())


def _copy_sqlite(step: int) -> Path:
    # Named by how far the database has come, so that an upgrade which fails at every start
    # cannot push out the copy from before its first try.
    folder: Path = settings.DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    path = folder / f"before-upgrade-{step:04}.sqlite3"
    try:
        with data_folder.atomic_write(path) as draft, closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
    except (OSError, sqlite3.Error) as error:
        raise RefusedError(
            f"The database was not upgraded, because it could not be copied to {folder}: {error}."
        ) from error
    for old in sorted(folder.glob("before-upgrade-*.sqlite3"))[:-COPIES_KEPT]:
        old.unlink()
    return path
