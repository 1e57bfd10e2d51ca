"""Correcting a result, and going back to the automatic one. Neither changes a stored result."""

from dataclasses import asdict
from functools import partial

from django.db import transaction
from django.utils.translation import gettext as _

import analysis
from webapp.core.errors import RefusedError, StaleError
from webapp.ecg.recordings import changes, edits, tasks
from webapp.ecg.recordings.models import Correction, Job, Recording
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action


def version(recording: Recording) -> str:
    """Return what a form carries to show which state of the recording its user saw."""
    whose = f"{recording.patient_id}:{recording.withdrawn_at is None}"
    return f"{recording.job_id}:{recording.corrections.count()}:{whose}"


def automatic_job(recording: Recording) -> Job:
    assert recording.job is not None
    return recording.job.automatic or recording.job


def unfinished(recording: Recording) -> Correction | None:
    """Return the latest correction if it has no result: it is under way, or it failed."""
    latest = recording.corrections.select_related("job", "author").first()
    if latest is None or latest.job.state == Job.State.DONE:
        return None
    return latest if latest.job.automatic_id == automatic_job(recording).pk else None


@transaction.atomic
def correct(
    actor: User,
    recording: Recording,
    seen: str,
    lead: str,
    wanted: analysis.Corrections,
    remark: str = "",
) -> None:
    """Ask for a new analysis. The pages show the earlier result until it is there."""
    recording = _locked(recording, seen)
    shown, automatic = recording.result, automatic_job(recording)
    assert shown is not None
    if (under_way := unfinished(recording)) and under_way.job.is_pending:
        raise RefusedError(
            _("A correction by %s is still being analysed. Try again in a moment.")
            % under_way.author
        )
    if (lead, wanted) == (shown.lead, edits.from_json(shown.job.corrections)):
        raise RefusedError(_("Nothing was changed, so there is nothing to analyse again."))
    if (lead, wanted) == (automatic.result.lead, analysis.Corrections()):
        restore(actor, recording, seen, remark)
        return
    job = Job.objects.create(
        recording=recording,
        lead=lead,
        corrections=asdict(wanted),
        requested_by=actor,
        automatic=automatic,
        queue=tasks.queue_for(recording),
    )
    _add_to_history(actor, recording, job, remark, Action.CORRECTED_RESULT)
    transaction.on_commit(partial(tasks.enqueue, job.pk))


@transaction.atomic
def restore(actor: User, recording: Recording, seen: str, remark: str = "") -> None:
    """Show the automatic result again. The corrected ones stay in the history."""
    recording = _locked(recording, seen)
    automatic = automatic_job(recording)
    if recording.job == automatic and not unfinished(recording):
        return
    recording.job = automatic
    recording.save(update_fields=["job"])
    _add_to_history(actor, recording, automatic, remark, Action.RESTORED_RESULT)
    changes.announce(recording.patient)
    transaction.on_commit(partial(changes.result_shown.send, Recording, recording=recording))


def _locked(recording: Recording, seen: str) -> Recording:
    recording = changes.locked(recording.pk)
    if seen != version(recording):
        raise StaleError(_("This recording was changed after you opened the page."))
    return recording


def _add_to_history(
    actor: User, recording: Recording, job: Job, remark: str, action: Action
) -> None:
    Correction.objects.create(recording=recording, job=job, author=actor, remark=remark)
    patient = recording.patient
    log.record(actor, action, patient.site_id, patient.pk, recording.pk)
