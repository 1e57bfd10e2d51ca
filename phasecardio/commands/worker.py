"""Start the workers alone: one for short work, such as screenings, and one for long."""

import argparse
import os
import sys
from collections.abc import Callable

from phasecardio import database, parent_watchdog
from phasecardio.project import open_project
from phasecardio.supervisor import COMMAND, Child, supervise
from webapp.core.queues import Queue

# Long work yields the processor, but not so far that it would hold a lock for long.
LONG_NICENESS = 5
# The matrices are small. More threads only spin, on cores that other workers need.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio worker", description=__doc__)
    parser.add_argument("--queue", choices=Queue.values, help="be one process, for this queue only")
    queue = parser.parse_args(arguments).queue
    parent_watchdog.start()
    for name in THREAD_VARIABLES:
        os.environ.setdefault(name, "1")
    open_project()
    database.require_current()
    if queue:
        _work(queue)
    else:
        supervise([child(each) for each in Queue.values])
    return 0


def child(queue: str, is_wanted: Callable[[], bool] = lambda: True) -> Child:
    return Child(f"{queue} worker", [*COMMAND, "worker", "--queue", queue], is_wanted=is_wanted)


def _work(queue: str) -> None:
    from webapp.celery import app

    # Django's checks would import every page, which costs a second and serves no job.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    if queue == Queue.LONG and sys.platform != "win32":
        os.nice(LONG_NICENESS)
    # One process, one job at a time: the only pool that Celery runs on Windows as well.
    options = ["--pool=solo", f"--queues={queue}", "--loglevel=WARNING"]
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.start(["--quiet", "worker", *options, *alone])
