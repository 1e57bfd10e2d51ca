"""What every worker does by the clock: say that it is alive, and sweep.

It has a thread of its own. A sweep that went through a queue would wait behind the very work
that it has to recover, and its messages would pile up meanwhile.
"""

import logging
from collections.abc import Callable
from threading import Event, Thread

from django.conf import settings
from django.db import connection
from django.utils import timezone

from webapp.acquisition.live import tasks as live
from webapp.core import broker
from webapp.core.celery_app import app
from webapp.core.jobs.models import Work
from webapp.core.queues import Queue
from webapp.ecg.batches import tasks as batches
from webapp.ecg.recordings import tasks as recordings
from webapp.ecg.studies import tasks as studies
from webapp.operations.examples import tasks as examples
from webapp.operations.privacy.erasing import cleanup
from webapp.operations.reanalysis import tasks as reanalysis
from webapp.operations.status import backlog
from webapp.operations.status.presence import Presence
from webapp.workplace.roster import services as roster

logger = logging.getLogger(__name__)

# A stop waits this long for a round that is under way.
STOP_WITHIN_S = 3
SWEEPS = (
    recordings.sweep,
    live.sweep,
    batches.sweep,
    studies.sweep,
    reanalysis.sweep,
    examples.decide_screenings,
    cleanup.finish,
    roster.forget_old_drafts,
)


class PeriodicWork:
    def __init__(self, queue: str) -> None:
        self._presence = Presence(queue)
        self._stopped = Event()
        self._thread = Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join(STOP_WITHIN_S)

    def _run(self) -> None:
        while not self._stopped.is_set():
            _try_each(self._presence.renew, renew_waiting, *SWEEPS)
            self._stopped.wait(settings.SILENCE_S / 2)
        _try_each(self._presence.end)


def renew_waiting() -> None:
    """Spare waiting work from being sent again while its queue holds a message for each row.

    Otherwise every sweep would add a copy of each message that waits behind a Holter.
    """
    for queue in Queue.values:
        waiting = backlog.count(queue, Work.State.QUEUED)
        if waiting and broker.length(app, queue) >= waiting:
            for rows in backlog.rows(queue, Work.State.QUEUED):
                rows.update(touched_at=timezone.now())


def _try_each(*steps: Callable[[], None]) -> None:
    for step in steps:
        try:
            step()
        except Exception:
            # The other steps go on, and the next round tries this one again.
            logger.exception("%s.%s failed", step.__module__, step.__name__)
            connection.close()
    connection.close()
