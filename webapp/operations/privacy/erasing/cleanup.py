"""What follows the deletion of the rows: the files, and the database's free pages."""

import fnmatch
import logging
import posixpath
from datetime import timedelta
from functools import cache

from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone

from webapp.operations.privacy.models import Erasure

logger = logging.getLogger(__name__)

# A worker that was at one of their recordings may still store a file, and die before it
# finds that nobody wants it. No job takes this long.
LAST_LOOK_AFTER = timedelta(hours=6)


def delete_files(erasure: Erasure) -> bool:
    """Return whether all are gone. It may run any number of times."""
    try:
        names_in = cache(_names_in)
        for pattern in (*erasure.files, *(f"{folder}/*" for folder in erasure.folders)):
            folder, name = posixpath.split(pattern)
            for found in fnmatch.filter(names_in(folder), name):
                default_storage.delete(f"{folder}/{found}")
        for folder in erasure.folders:
            default_storage.delete(folder)
    except OSError as error:
        logger.error("Files of erasure %s are left: %s", erasure.pk, type(error).__name__)
        return False
    return True


def finish() -> None:
    """Complete every erasure, wherever it was broken off."""
    cleared = [each.pk for each in Erasure.objects.filter(is_done=False) if delete_files(each)]
    if cleared and _rewrite_database():
        Erasure.objects.filter(pk__in=cleared).update(is_done=True)
    old = Erasure.objects.filter(is_done=True, erased_at__lt=timezone.now() - LAST_LOOK_AFTER)
    for erasure in old:
        if delete_files(erasure):
            erasure.delete()


def _names_in(folder: str) -> list[str]:
    try:
        return default_storage.listdir(folder)[1]
    except FileNotFoundError:
        return []


def _rewrite_database() -> bool:
    """SQLite keeps deleted text in free pages and in its log. Only a rewrite clears all of it.

    PostgreSQL has no such step short of locking every table, and reuses the space by itself.
    """
    if connection.vendor != "sqlite":
        return True
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        is_busy, *_ = cursor.fetchone()
    return not is_busy
