"""Restoring an archive: into the tables of its own time, which are then migrated."""

from django.apps import apps as installed
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from webapp.core.errors import RefusedError
from webapp.operations.backup import file_checks, schema, secret, tables
from webapp.operations.backup.archive import FILES, Archive
from webapp.operations.backup.inventory import StoredFile


def restore(archive: Archive, *, new_secret_key: bool = False) -> int:
    """Return in how many rows a character that the database cannot hold was replaced."""
    models = _models_of(archive)
    if not new_secret_key:
        secret.require_fitting(archive)
    with schema.exclusively():
        disposable = _disposable_tables()
        wanted = [name for name in archive.manifest.files if _is_wanted(archive, name)]
        # Nothing was changed up to here.
        _execute(f"CREATE TABLE IF NOT EXISTS {schema.RESTORING} (unused integer)")
        for name in wanted:
            _store(archive, name)
        if not new_secret_key:
            secret.adopt(archive)
        _drop(disposable)
        _create_tables(archive.manifest.migrations)
        replaced = _load(archive, models)
        schema.migrate()
        _execute(f"DROP TABLE {schema.RESTORING}")
    return replaced


def _models_of(archive: Archive) -> dict[str, tables.Model]:
    models = tables.all_in(schema.models_after(archive.manifest.migrations))
    expected = {label: tables.columns(model) for label, model in models.items()}
    found = {label: table.columns for label, table in archive.manifest.tables.items()}
    for label in sorted(expected | found):
        if expected.get(label) != found.get(label):
            raise RefusedError(
                f"The archive's table {label} is not as this version's migrations make it. "
                "Restore with the build that made the archive."
            )
    return models


def _disposable_tables() -> set[str]:
    """Return the database's tables, unless they hold anything that someone could miss."""
    present = set(connection.introspection.table_names())
    if schema.RESTORING in present:
        return present - {schema.RESTORING}
    known = tables.all_in(installed) | tables.all_in(schema.models_after(schema.require_known()))
    ours = {model._meta.db_table for model in known.values()} | {"django_migrations"}
    # Whatever is entered in Phasecardio is entered by an account, and at a site.
    roots = (known["accounts.user"], known["accounts.site"])
    if present - ours or any(
        m._meta.db_table in present and m._base_manager.exists() for m in roots
    ):
        raise RefusedError(
            "The database holds data, which a restore never overwrites. Restore into a new "
            "data folder (PHASECARDIO_DATA_DIR) or an empty database (DATABASE_URL)."
        )
    return present


def _is_wanted(archive: Archive, name: str) -> bool:
    """The files may have outlived their database, or a restore have broken off in one of them."""
    fault = file_checks.fault_of(StoredFile(name, archive.manifest.members[FILES + name]))
    if fault is None:
        return False
    if fault is file_checks.Fault.MISSING:
        return True
    if fault is file_checks.Fault.DAMAGED:
        with archive.open(FILES + name) as member:
            if all(member.read(len(chunk)) == chunk for chunk in file_checks.chunks(name)):
                return True
        if name in archive.manifest.faults:
            # The archive's copy is damaged, and this one may be whole.
            return False
    raise RefusedError(
        f"The stored file {name} is there already, and is not as in the archive. "
        "Move it away, or restore into a new place."
    )


def _store(archive: Archive, name: str) -> None:
    default_storage.delete(name)
    with archive.open(FILES + name) as member:
        if default_storage.save(name, File(member)) != name:
            raise RefusedError(f"Something else is writing {name}. Stop it, and restore again.")


def _drop(names: set[str]) -> None:
    with connection.schema_editor() as editor:
        for name in names:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(name)})


def _create_tables(migrations: list[schema.Migration]) -> None:
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    order = dict.fromkeys(key for leaf in graph.leaf_nodes() for key in graph.forwards_plan(leaf))
    wanted = set(migrations)
    executor.migrate([], plan=[(graph.nodes[key], False) for key in order if key in wanted])


@transaction.atomic
def _load(archive: Archive, models: dict[str, tables.Model]) -> int:
    """Foreign keys are checked at the commit, so the order is free and circles do no harm."""
    replaced = 0
    for label, model in models.items():
        # A migration may have put rows there, which the archive holds too.
        _execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        try:
            with archive.lines(label) as lines:
                replaced += tables.load(model, lines)
        except (DataError, IntegrityError) as error:
            cause = str(error).partition("\n")[0]
            raise RefusedError(f"The database refuses a row of {label}: {cause}.") from error
        if last := archive.manifest.tables[label].last_id:
            tables.continue_after(model, last)
    return replaced


def _execute(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)
