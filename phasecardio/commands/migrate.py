"""Create the database's tables, or bring them up to this version. It is safe to run again."""

import argparse
from contextlib import nullcontext

from django.conf import settings

from phasecardio import address, database
from phasecardio.project import open_project


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio migrate", description=__doc__)
    parser.parse_args(arguments)
    folder = open_project()
    is_embedded = settings.DATABASES["default"]["ENGINE"].endswith("sqlite3")
    with database.exclusive_lock(folder) if is_embedded else nullcontext():
        setup_path = database.prepare()
    print("The database is ready.")
    if setup_path:
        url = settings.PUBLIC_URL or f"http://{address.DEFAULT_HOST}:{address.DEFAULT_PORT}"
        print(f"\nCreate the first account with this one-time link:\n  {url}{setup_path}")
    return 0
