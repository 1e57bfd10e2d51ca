"""Check every stored file against its hash, or check an archive. The server may be running."""

import argparse
from pathlib import Path

from phasecardio import database, faulty_files
from phasecardio.project import open_project
from webapp.operations.backup import archive, file_checks, schema


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio verify", description=__doc__)
    parser.add_argument("archive", nargs="?", type=Path, help="check this instead of the files")
    path = parser.parse_args(arguments).archive
    open_project()
    with database.opened():
        return _verify_archive(path) if path else _verify_files()


def _verify_files() -> int:
    count, found = file_checks.verify(schema.models_in_use())
    print(f"{count - len(found):,} of {count:,} stored files are whole.")
    return faulty_files.report(found, "Files to fetch from a backup")


def _verify_archive(path: Path) -> int:
    with archive.opened(path) as checked:
        manifest = checked.manifest
    print(
        f"The archive is as it was written by version {manifest.version} "
        f"on {manifest.created_at:%Y-%m-%d at %H:%M:%S} UTC: "
        f"{manifest.row_count:,} rows and {len(manifest.files):,} files."
    )
    return faulty_files.report(
        manifest.faults, "Files that were not whole when the archive was made"
    )
