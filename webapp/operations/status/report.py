"""What the status page shows, and when each part of it is a problem. It holds counts only."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.core.files.storage import FileSystemStorage, storages
from django.db.models import Min
from django.utils import timezone
from django.utils.timesince import timesince
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from webapp.core.jobs.models import Work
from webapp.core.queues import Queue
from webapp.operations.backup.models import Backup
from webapp.operations.status import backlog, failures, presence, probes
from webapp.operations.status.models import Worker
from webapp.people.accounts.mail import sending

# Someone stands at a station for short work. Long work may well wait behind a few Holters.
LONGEST_WAIT = {Queue.SHORT: timedelta(minutes=1), Queue.LONG: timedelta(hours=1)}
# `serve` starts the long worker with its first work, and a first start compiles the kernels.
WORKER_STARTS_WITHIN = timedelta(minutes=2)
# Room for the largest upload, its working copy and its result.
LEAST_FREE_BYTES = 5 * 2**30
# A nightly backup may fail once.
BACKUP_WITHIN = timedelta(days=2)


@dataclass(frozen=True)
class QueueState:
    queue: Queue
    # The running workers or, if there is none, the one that was lost last.
    workers: list[Worker]
    waiting: int
    running: int
    oldest: datetime | None
    failed: int

    def problems(self) -> Iterator[str]:
        facts = {"work": self.queue.label.lower(), "number": self.failed}
        waited = timezone.now() - self.oldest if self.oldest else timedelta()
        if not any(worker.is_alive for worker in self.workers):
            if self.queue == Queue.SHORT or waited > WORKER_STARTS_WITHIN:
                yield _("No worker is running for %(work)s, so none is done. Start one.") % facts
        elif self.oldest and waited > LONGEST_WAIT[self.queue]:
            yield _("Some %(work)s has waited for %(time)s. Add a worker, or restart it.") % (
                facts | {"time": timesince(self.oldest)}
            )
        if self.failed:
            yield (
                ngettext(
                    "%(number)d job of %(work)s failed in the last day. It is listed below.",
                    "%(number)d jobs of %(work)s failed in the last day. They are listed below.",
                    self.failed,
                )
                % facts
            )
        if any(each.is_alive and each.key_mark != presence.key_mark() for each in self.workers):
            yield (
                _(
                    "A worker for %(work)s has another secret key than this web server. "
                    "Give every process the same PHASECARDIO_SECRET_KEY."
                )
                % facts
            )


@dataclass(frozen=True)
class Disk:
    name: str
    free_bytes: int
    total_bytes: int


@dataclass(frozen=True)
class Report:
    queues: list[QueueState]
    disks: list[Disk]
    backup: Backup | None
    broker_answers: bool
    files_answer: bool
    # None if no mail is set up, and empty if the mail server takes it.
    mail_fault: str | None

    def problems(self) -> Iterator[str]:
        if not self.files_answer:
            yield _("The stored files cannot be reached, so no recording can be saved or shown.")
        if not self.broker_answers:
            yield _("The queue cannot be reached. Recordings are kept until it is back.")
        if self.mail_fault:
            yield (
                _(
                    "The mail server takes no e-mail (%s), so nobody can reset a password by it. "
                    "Check that server, EMAIL_URL and PHASECARDIO_EMAIL_FROM."
                )
                % self.mail_fault
            )
        for queue in self.queues:
            yield from queue.problems()
        for disk in self.disks:
            if disk.free_bytes < LEAST_FREE_BYTES:
                yield _("%s: the disk is nearly full. A full one refuses recordings.") % disk.name
        if self.backup and self.backup.faulty_files:
            yield _("The last backup met missing or damaged files. Run “phasecardio verify”.")
        if self.backup is None:
            yield _("No backup has been made. Run “phasecardio backup”, and schedule it.")
        elif timezone.now() - self.backup.finished_at > BACKUP_WITHIN:
            age = timesince(self.backup.finished_at)
            yield _("The last backup is %s old. Check its schedule.") % age


def gather() -> Report:
    return Report(
        queues=[_queue_state(queue) for queue in Queue],
        disks=list(_disks()),
        backup=Backup.objects.first(),
        broker_answers=probes.answers("broker"),
        files_answer=probes.answers("files"),
        mail_fault=_mail_fault() if sending.is_set_up() else None,
    )


def _mail_fault() -> str:
    try:
        sending.check_server()
    except sending.NotSentError as error:
        return str(error)
    return ""


def _queue_state(queue: Queue) -> QueueState:
    workers = list(Worker.objects.filter(queue=queue))
    waiting = backlog.rows(queue, Work.State.QUEUED)
    starts = (rows.aggregate(first=Min("queued_at"))["first"] for rows in waiting)
    return QueueState(
        queue=queue,
        workers=[worker for worker in workers if worker.is_alive] or workers[:1],
        waiting=backlog.count(queue, Work.State.QUEUED),
        running=backlog.count(queue, Work.State.RUNNING),
        oldest=min(filter(None, starts), default=None),
        failed=failures.count(queue),
    )


def _disks() -> Iterator[Disk]:
    folders = {_("Data folder"): settings.SCRATCH_DIR}
    if isinstance(files := storages["default"], FileSystemStorage):
        folders[_("Recordings")] = Path(files.location)
    devices = set()
    for name, folder in folders.items():
        # A folder that is away is reported by the probe.
        with suppress(OSError):
            if (device := folder.stat().st_dev) not in devices:
                devices.add(device)
                usage = shutil.disk_usage(folder)
                yield Disk(name, usage.free, usage.total)
