"""Telling a fault that will pass from a fault in the program."""

import errno
import sqlite3
from enum import Enum

from django.db import InterfaceError, OperationalError

SQLITE_UNREACHABLE = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR}
POSTGRESQL_DISK_FULL = "53100"
# Lost connections, deadlocks, too many clients, and shutdowns.
POSTGRESQL_UNREACHABLE = ("08", "40", "53300", "57P")


class Outage(Enum):
    DATABASE = "database"
    DISK = "disk"


def find_cause(error: BaseException | None) -> Outage | None:
    """Return the outage that caused the error, or one that the error was raised in answer to."""
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return Outage.DISK
        if isinstance(error, InterfaceError):
            return Outage.DATABASE
        if isinstance(error, OperationalError):
            return _of_database(error.__cause__)
        error = error.__cause__ or error.__context__
    return None


def _of_database(cause: BaseException | None) -> Outage | None:
    if isinstance(cause, sqlite3.Error):
        # The low byte is the code, and the rest its variant.
        code = cause.sqlite_errorcode & 0xFF
        if code == sqlite3.SQLITE_FULL or cause.sqlite_errorcode == sqlite3.SQLITE_IOERR_SHMSIZE:
            return Outage.DISK
        return Outage.DATABASE if code in SQLITE_UNREACHABLE else None
    # A server that cannot be reached gives no code.
    state = getattr(cause, "sqlstate", None)
    if state == POSTGRESQL_DISK_FULL:
        return Outage.DISK
    return Outage.DATABASE if state is None or state.startswith(POSTGRESQL_UNREACHABLE) else None
