"""The jobs that failed lately, as far as someone who may see nothing clinical can be told."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.core.jobs.models import Work
from webapp.ecg.batches.models import Batch
from webapp.ecg.recordings.models import Job
from webapp.ecg.studies.models import Study
from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import Site, User

WITHIN = timedelta(days=1)
MOST_LISTED = 50


@dataclass(frozen=True)
class Failure:
    job_id: UUID
    at: datetime
    kind: str
    cause: str
    # These are withheld from an administrator of other sites only.
    site: Site | None = None
    path: str = ""
    can_open: bool = False


def count(queue: str) -> int:
    return sum(rows.filter(queue=queue).count() for rows in _recent())


def newest(reader: User) -> list[Failure]:
    rows = [row for kind in _recent() for row in kind.order_by("-touched_at")[:MOST_LISTED]]
    rows.sort(key=lambda row: row.touched_at, reverse=True)
    clinical = set(permitted(Site, reader, Ability.SEE_CLINICAL))
    known = clinical | set(permitted(Site, reader, Ability.SEE_STATUS))
    failures = []
    for row in rows[:MOST_LISTED]:
        kind, site, path = _place(row)
        failure = Failure(row.pk, row.touched_at, kind, _cause(row.error))
        if site in known:
            failure = replace(failure, site=site, path=path, can_open=site in clinical)
        failures.append(failure)
    return failures


def _recent() -> list[QuerySet[Any]]:
    """Not a batch's items: one fails when its file is no ECG, which is for its uploader."""
    failed = {"state": Work.State.FAILED, "touched_at__gte": timezone.now() - WITHIN}
    done_again = Job.objects.filter(
        recording=OuterRef("recording"),
        created_at__gt=OuterRef("created_at"),
        state=Work.State.DONE,
    )
    return [
        Job.objects.filter(~Exists(done_again), **failed).select_related(
            "recording__patient__site"
        ),
        Study.objects.filter(**failed).select_related("site"),
        Batch.objects.filter(**failed).select_related("site"),
    ]


def _place(row: Job | Study | Batch) -> tuple[str, Site, str]:
    """Return what the job was, its site, and the page on which a clinician sees its error."""
    if isinstance(row, Job):
        return _("Analysis"), row.recording.patient.site, row.recording.get_absolute_url()
    if isinstance(row, Batch):
        return _("Batch"), row.site, row.get_absolute_url()
    if row.recording_id is None:
        return _("Training"), row.site, reverse("classifier:site", args=[row.site_id])
    if row.kind == "two_signals":
        return _("ECG and pulse"), row.site, reverse("pulse:page", args=[row.recording_id])
    return _("All leads"), row.site, reverse("leads:page", args=[row.recording_id])


def _cause(error: str) -> str:
    """Never the error itself, which may quote a file's name or contents."""
    causes = {
        "The worker stopped": _("It stopped its worker each time, which may be short of memory."),
        "The server ran out of memory": _("The server was short of memory."),
        "The server could not read or write": _("A file could not be read or written."),
        "The stored file is": _("A stored file is missing or damaged. Run “phasecardio verify”."),
        "The analysis met a fault": _("A fault in the program. The log has it under the job’s id."),
    }
    known = (cause for start, cause in causes.items() if error.startswith(start))
    return next(known, _("The file could not be used. Its page says why."))
