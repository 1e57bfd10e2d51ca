"""Write the database and every stored file to one archive. The server may be running."""

import argparse
import signal
import sys
from datetime import UTC, datetime
from pathlib import Path

from phasecardio import database, faulty_files
from phasecardio.project import open_project
from webapp.operations.backup import creating


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio backup", description=__doc__)
    parser.add_argument(
        "target",
        nargs="?",
        type=Path,
        help="a new file, or a folder for one named by the time; default: backups/ beside the data",
    )
    path = parser.parse_args(arguments).target
    folder = open_project()
    if path is None:
        path = folder / "backups"
        path.mkdir(exist_ok=True)
    if path.is_dir():
        path /= f"phasecardio-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.zip"
    # Treat SIGTERM as Ctrl-C, so that the draft is removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with database.opened():
        try:
            manifest = creating.create_archive(path)
        except OSError as error:
            sys.exit(f"No backup was made: {path} cannot be written: {error.strerror or error}.")
    print(f"Backed up {manifest.row_count:,} rows and {len(manifest.files):,} files to {path}")
    return faulty_files.report(
        manifest.faults, "Keep your earlier backups. Files not whole in this one"
    )
