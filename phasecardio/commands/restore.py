"""Fill a new installation from an archive, on either database. Nothing is overwritten."""

import argparse
import sys
from pathlib import Path

from phasecardio import database, faulty_files
from phasecardio.project import open_project
from webapp.operations.backup import archive, restoring


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio restore", description=__doc__)
    parser.add_argument("archive", type=Path, help="a file that `phasecardio backup` wrote")
    parser.add_argument(
        "--new-secret-key",
        action="store_true",
        help="keep this installation's secret key, though the archive was made with another",
    )
    options = parser.parse_args(arguments)
    folder = open_project()
    with (
        database.exclusive_lock(folder),
        database.opened(),
        archive.opened(options.archive) as checked,
    ):
        try:
            replaced = restoring.restore(checked, new_secret_key=options.new_secret_key)
        except OSError as error:
            sys.exit(f"The restore broke off: {error}. Mend that, and run it again.")
    manifest = checked.manifest
    print(
        f"Restored {manifest.row_count:,} rows and {len(manifest.files):,} files, "
        f"as they were on {manifest.created_at:%Y-%m-%d at %H:%M:%S} UTC."
    )
    if replaced:
        print(f"PostgreSQL holds no NUL in text. Rows in which it became U+FFFD: {replaced:,}.")
    return faulty_files.report(
        manifest.faults, "Files that were not whole when the archive was made"
    )
