"""Open, lock and migrate the database for a command. A failure exits with one line."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.db import Error, connections
from filelock import FileLock, Timeout

from webapp.core.errors import RefusedError
from webapp.operations.backup import schema


@contextmanager
def opened() -> Iterator[None]:
    """Set Django up. Models can be imported only inside."""
    django.setup()
    try:
        yield
    except RefusedError as refusal:
        sys.exit(str(refusal))
    except Error as error:
        # Later lines may quote a row.
        cause = str(error).partition("\n")[0]
        sys.exit(f"The database cannot be used: {cause}")
    finally:
        connections.close_all()


@contextmanager
def exclusive_lock(folder: Path) -> Iterator[None]:
    try:
        lock = FileLock(folder / "server.lock", mode=0o600, blocking=False).acquire()
    except Timeout:
        sys.exit(
            f"Phasecardio is already running on the data in {folder}. "
            "Stop it, or choose another folder with PHASECARDIO_DATA_DIR."
        )
    with lock:
        yield


def require_current() -> None:
    with opened():
        schema.require_current()


def prepare() -> str | None:
    """Migrate, and return the path of the one-time link if there is no account yet."""
    with opened():
        from webapp.people.accounts.services import first_account_path

        if copy := schema.upgrade():
            print(f"The database was upgraded. A copy from before is in {copy}.", flush=True)
        return first_account_path()
