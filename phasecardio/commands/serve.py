"""Start everything: prepare the data folder, migrate, and supervise the web server and worker."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.db import Error, connections

from phasecardio import database
from phasecardio.address import parse_address
from phasecardio.commands import worker
from phasecardio.project import open_project
from phasecardio.supervisor import COMMAND, Child, supervise
from webapp.core.queues import Queue


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio serve", description=__doc__)
    address = parse_address(parser, arguments)
    folder = open_project()
    with database.exclusive_lock(folder):
        address.require_usable()
        setup_path = database.prepare()
        children = [
            Child("web server", [*COMMAND, "web", *address.options]),
            worker.child(Queue.SHORT),
            # Many installations never need it, and it costs as much memory as the other.
            worker.child(Queue.LONG, is_wanted=_has_long_work),
            Child(
                "simulated recorder",
                [*COMMAND, "demo", *address.options],
                is_wanted=lambda: _has_simulated_recorder() and address.is_listening(),
            ),
        ]
        supervise(
            children,
            is_ready=address.is_listening,
            announce=lambda: _announce(
                settings.PUBLIC_URL or address.local_url, folder, setup_path
            ),
        )
    return 0


def _has_simulated_recorder() -> bool:
    from webapp.operations.examples.recorder import simulated

    return _has_rows(simulated)


def _has_long_work() -> bool:
    from webapp.core.jobs.models import Work
    from webapp.operations.status import backlog

    return _has_rows(lambda: backlog.count(Queue.LONG, Work.State.QUEUED, Work.State.RUNNING))


def _has_rows(query: Callable[[], object]) -> bool:
    try:
        return bool(query())
    except Error:
        # The supervisor must outlive a database outage.
        connections.close_all()
        return False


def _announce(url: str, folder: Path, setup_path: str | None) -> None:
    lines = [f"Phasecardio is running at {url}/", f"Its data is in {folder}. Ctrl-C stops it."]
    if setup_path:
        lines += ["", "Create the first account with this one-time link:", f"  {url}{setup_path}"]
    sys.stdout.write("\n".join(lines) + "\n")
    sys.stdout.flush()
