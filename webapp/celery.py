"""What a worker runs. The web process does not load it, and so needs no numba."""

import os
from typing import Any

import django
from celery import signals
from django.db import connection

from analysis.pipeline import warm_up
from webapp.core import logs
from webapp.core.celery_app import app

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "webapp.settings")
django.setup()

# It imports models, which the line above has made possible.
from webapp.operations.periodic import PeriodicWork  # noqa: E402

__all__ = ["app"]


@signals.setup_logging.connect
def keep_djangos_logging(**_: Any) -> None:
    """With a receiver here, Celery adds no handler of its own, which would print values."""
    logs.guard_process()


@signals.worker_process_init.connect
def warm_kernels(**_: Any) -> None:
    warm_up()


@signals.worker_ready.connect
def start_periodic_work(**_: Any) -> None:
    (queue,) = app.amqp.queues.consume_from
    work = PeriodicWork(queue)
    work.start()
    signals.worker_shutdown.connect(lambda **_: work.stop(), weak=False)


@signals.task_prerun.connect
def drop_broken_connection(**_: Any) -> None:
    """A worker keeps its connection between tasks, and the database may have restarted since."""
    if connection.connection is not None and not connection.is_usable():
        connection.close()
