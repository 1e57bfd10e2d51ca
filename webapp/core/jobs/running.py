"""Running work whose message may be delivered twice, late or never."""

import logging
import time
import traceback
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar
from uuid import UUID

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from analysis import InputError
from webapp.core import outages
from webapp.core.jobs.heartbeat import Heartbeat
from webapp.core.jobs.models import Work
from webapp.core.outages import Outage

logger = logging.getLogger(__name__)

# A file that kills its worker is given up on, so that it does not hold up the others.
MAX_ATTEMPTS = 3
# The job itself may be what fills the disk, so it does not wait for room for ever.
WAIT_FOR_ROOM = timedelta(hours=1)
# How long a worker waits to hand a job back. After that, the sweep takes it for dead.
WAIT_FOR_DATABASE_S = 60
# By one sweep, oldest first.
RESENT_AT_ONCE = 1000
# A broker that hangs is left alone for this many times as long as it held a request up.
REST_FACTOR = 3

Row = TypeVar("Row", bound=Work)
Progress = Callable[[float], None]

_resting_until_s = 0.0


def send(task: Any, pk: UUID) -> None:
    global _resting_until_s
    if (began_s := time.monotonic()) < _resting_until_s:
        return
    try:
        task.delay(str(pk))
    except Exception as error:
        # The row is already in the database, where the sweep will find it.
        logger.warning("Job %s was not sent to the broker: %s", pk, type(error).__name__)
        now_s = time.monotonic()
        _resting_until_s = now_s + REST_FACTOR * (now_s - began_s)


def run(
    model: type[Row],
    pk: str,
    work: Callable[[Row, Progress], None],
    on_failure: Callable[[Row], None] | None = None,
) -> None:
    """Claim the row and do the work, which marks it as done. An error marks it as failed."""
    if (row := _claim(model, pk)) is None:
        return
    # Empty once another worker has the job, so a worker that was only slow cannot fail or hold it.
    mine = model._default_manager.filter(pk=pk, state=Work.State.RUNNING, attempts=row.attempts)
    try:
        with Heartbeat(mine) as heartbeat:
            work(row, heartbeat.report)
    except Exception as error:
        outage = outages.find_cause(error)
        may_wait_for_room = timezone.now() < row.queued_at + WAIT_FOR_ROOM
        if outage is Outage.DATABASE or (outage and may_wait_for_room):
            logger.warning("Job %s waits for the %s", pk, outage.value)
            _release(mine)
        elif isinstance(error, InputError):
            _fail(mine, str(error), on_failure)
        else:
            # Where it happened, but not its text, which may quote the file.
            frames = "".join(traceback.format_tb(error.__traceback__))
            logger.error("Job %s failed with %s\n%s", pk, type(error).__name__, frames)
            _fail(mine, _explain(error), on_failure)


def recover(model: type[Row], task: Any, on_failure: Callable[[Row], None] | None = None) -> None:
    """Queue again whatever the broker or a worker has lost."""
    now = timezone.now()
    overdue = model._default_manager.filter(
        state__in=Work.PENDING, touched_at__lt=now - timedelta(seconds=settings.SILENCE_S)
    )
    killed = _("The worker stopped each time it analysed this file. It may be short of memory.")
    spent = overdue.filter(state=Work.State.RUNNING, attempts__gte=MAX_ATTEMPTS)
    for pk in list(spent.values_list("pk", flat=True)):
        _fail(spent.filter(pk=pk), killed, on_failure)
    if not overdue.exists():
        return
    with transaction.atomic():
        # A frozen worker may hold its row's lock, and must not hold up the other rows.
        free = overdue.exclude(pk__in=spent).select_for_update(skip_locked=True)
        lost = list(free.order_by("queued_at").values_list("pk", flat=True)[:RESENT_AT_ONCE])
        overdue.filter(pk__in=lost).update(state=Work.State.QUEUED, touched_at=now)
    for pk in lost:
        send(task, pk)


def _claim(model: type[Row], pk: str) -> Row | None:
    queued = model._default_manager.filter(pk=pk, state=Work.State.QUEUED)
    if (row := queued.first()) is None:
        return None
    unclaimed = queued.filter(attempts=row.attempts)
    if not unclaimed.update(
        state=Work.State.RUNNING, attempts=row.attempts + 1, progress=0, touched_at=timezone.now()
    ):
        return None
    row.refresh_from_db()
    return row


def _release(mine: QuerySet[Row]) -> None:
    """Leave the job to the sweep. An outage is not the file's fault, so it costs no attempt."""
    deadline_s = time.monotonic() + WAIT_FOR_DATABASE_S
    while time.monotonic() < deadline_s:
        try:
            mine.update(state=Work.State.QUEUED, attempts=F("attempts") - 1, progress=0)
            return
        except Error:
            connection.close()
            time.sleep(1)


@transaction.atomic
def _fail(rows: QuerySet[Row], reason: str, then: Callable[[Row], None] | None) -> None:
    for row in rows.select_for_update():
        row.state, row.error = Work.State.FAILED, reason
        row.save(update_fields=["state", "error"])
        if then:
            then(row)


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return _("The server ran out of memory.")
    if isinstance(error, OSError) and error.strerror:
        return _("The server could not read or write a file: %s.") % error.strerror
    return _("The analysis met a fault in the program (%s).") % type(error).__name__
