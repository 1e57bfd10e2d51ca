"""A running job's sign of life, which also carries its progress to the page."""

from threading import Event, Thread
from typing import Any, Self

from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone

INTERVAL_S = 0.5


class Heartbeat:
    """Beats from a thread of its own, so that a long stage is not taken for a dead worker."""

    def __init__(self, job: QuerySet[Any]) -> None:
        self._job = job
        self._progress = 0.0
        self._stopped = Event()
        self._thread = Thread(target=self._beat, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._thread.join()

    def report(self, fraction: float) -> None:
        self._progress = fraction

    def _beat(self) -> None:
        while not self._stopped.wait(INTERVAL_S):
            try:
                self._job.update(progress=self._progress, touched_at=timezone.now())
            except Error:
                # A busy or restarted database costs one beat. The next connects again.
                connection.close()
        connection.close()
