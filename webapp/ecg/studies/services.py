from collections.abc import Mapping
from functools import partial
from typing import Any

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from analysis import ALGORITHM_VERSION
from webapp.core.jobs import running
from webapp.ecg.recordings.models import Recording
from webapp.ecg.studies import tasks
from webapp.ecg.studies.kinds import KINDS
from webapp.ecg.studies.models import Study
from webapp.people.accounts.models import Site, User
from webapp.people.audit import log
from webapp.people.audit.models import Action


def latest(
    kind: str, site: Site, parameters: Mapping[str, Any], recording: Recording | None = None
) -> Study | None:
    """Return the newest like study in any state."""
    like = site.studies.filter(kind=kind, recording=recording, algorithm_version=ALGORITHM_VERSION)
    # Compared here: SQLite would compare the text, in which the order of keys matters.
    return next((row for row in like.order_by("-created_at") if row.parameters == parameters), None)


@transaction.atomic
def request(
    kind: str, site: Site, parameters: Mapping[str, Any], recording: Recording | None = None
) -> Study:
    """Queue the study, unless a like one exists and has not failed."""
    Site.objects.select_for_update(no_key=True).get(pk=site.pk)
    study = latest(kind, site, parameters, recording)
    if study is None or study.state == Study.State.FAILED:
        study = site.studies.create(
            kind=kind,
            recording=recording,
            parameters=dict(parameters),
            algorithm_version=ALGORITHM_VERSION,
        )
        transaction.on_commit(partial(running.send, tasks.compute, study.pk))
    return study


def is_due(kind: str, recording: Recording) -> bool:
    test = KINDS[kind].is_due
    return bool(test and import_string(test)(recording.layout))


def current(kind: str, recording: Recording, parameters: Mapping[str, Any]) -> Study:
    """Return the study of the recording as it now is, in any state. A missing one is requested."""
    site = recording.patient.site
    found = latest(kind, site, {**parameters, **_corrected(kind, recording)}, recording)
    if found and not _is_outdated(found, recording):
        return found
    with transaction.atomic():
        recording = _discard_outdated(recording)
        return request(kind, site, {**parameters, **_corrected(kind, recording)}, recording)


def request_due(recording: Recording) -> None:
    """Drop the studies of an earlier reading, and request each that the channels allow."""
    due = [kind for kind in KINDS if is_due(kind, recording)]
    # Most recordings have no study, and need not wait for the site's lock.
    if due or recording.studies.exists():
        with transaction.atomic():
            recording = _discard_outdated(recording)
            for kind in due:
                request(kind, recording.patient.site, _corrected(kind, recording), recording)


@transaction.atomic
def retry(actor: User, study: Study) -> None:
    """Queue a failed study again. A second click finds that it has not failed."""
    now = timezone.now()
    if Study.objects.filter(pk=study.pk, state=Study.State.FAILED).update(
        state=Study.State.QUEUED, attempts=0, progress=0, error="", touched_at=now, queued_at=now
    ):
        transaction.on_commit(partial(running.send, tasks.compute, study.pk))
        patient_id = study.recording.patient_id if study.recording else None
        log.record(actor, Action.RETRIED_ANALYSIS, study.site_id, patient_id, study.recording_id)


def discard(studies: QuerySet[Study]) -> None:
    """Delete the studies and, once that is committed, their files."""
    for name in studies.exclude(arrays="").values_list("arrays", flat=True):
        transaction.on_commit(partial(default_storage.delete, name), robust=True)
    studies.delete()


def _discard_outdated(recording: Recording) -> Recording:
    """Return the recording as it now is: a slow page or worker must not discard a newer study."""
    Site.objects.select_for_update(no_key=True).get(pk=recording.patient.site_id)
    recording = Recording.objects.select_related("job__automatic").get(pk=recording.pk)
    outdated = [study.pk for study in recording.studies.all() if _is_outdated(study, recording)]
    discard(recording.studies.filter(pk__in=outdated))
    return recording


def _is_outdated(study: Study, recording: Recording) -> bool:
    job = recording.job
    # Whatever changes how the file is read, such as its rate or unit, starts a new automatic job.
    if job and study.created_at < (job.automatic or job).created_at:
        return True
    return KINDS[study.kind].follows_lead and study.parameters != _corrected(study.kind, recording)


def _corrected(kind: str, recording: Recording) -> dict[str, Any]:
    """Return the parameters that tell a study of the corrected result from the automatic one's."""
    job = recording.job
    if not (KINDS[kind].follows_lead and job and job.automatic):
        return {}
    made = {
        name: job.corrections[name] for name in ("flip", "left_out_s") if job.corrections.get(name)
    }
    return {"lead": job.lead, **made} if made or job.lead != job.automatic.result.lead else {}
