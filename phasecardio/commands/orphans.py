"""List the stored files that no row names, as a killed process leaves them."""

import argparse
from collections.abc import Iterator
from datetime import timedelta

from django.core.files.storage import default_storage
from django.utils import timezone

from phasecardio import database
from phasecardio.project import open_project

FOLDERS = ("batches", "recordings", "studies")


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio orphans", description=__doc__)
    parser.add_argument("--remove", action="store_true", help="delete them")
    parser.add_argument(
        "--hours",
        type=float,
        default=24,
        help="spare files newer than this, whose rows may be on their way (default: 24)",
    )
    options = parser.parse_args(arguments)
    open_project()
    database.require_current()
    with database.opened():
        from webapp.operations.backup import inventory

        before = timezone.now() - timedelta(hours=options.hours)
        orphans = {name for folder in FOLDERS for name in _files_in(folder)}
        orphans.difference_update(file.name for file in inventory.everything())
    for name in sorted(orphans):
        if default_storage.exists(name) and default_storage.get_modified_time(name) < before:
            print(name)
            if options.remove:
                default_storage.delete(name)
    return 0


def _files_in(folder: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (f"{folder}/{name}" for name in files)
    for name in folders:
        yield from _files_in(f"{folder}/{name}")
