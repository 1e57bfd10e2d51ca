"""Giving one recording a new result. Nothing of it is stored until all of it can be."""

from django.db import transaction
from django.utils.translation import gettext as _

import analysis
from webapp.clinical.review.models import Item
from webapp.core.jobs.running import Progress
from webapp.core.uncommitted_files import uncommitted
from webapp.ecg.recordings import changes, corrections, originals, results
from webapp.ecg.recordings.models import Job, Recording, Verdict
from webapp.ecg.recordings.options import options_for
from webapp.operations.reanalysis.models import Step
from webapp.operations.reanalysis.outdated import outdated_recordings


def renew(step: Step, progress: Progress) -> None:
    """Leave alone a recording that was signed, withdrawn, moved or corrected meanwhile."""
    recording = step.recording
    seen = corrections.version(recording)
    pending = Step.objects.filter(pk=step.pk, state__in=Step.PENDING)
    done = {"state": Step.State.DONE, "progress": 1}
    if not _may_renew(recording):
        pending.update(**done)
        return
    jobs = _successors(recording)
    contents = originals.read_stored(recording)
    found = [analysis.analyze(contents, options_for(job), progress=progress) for job in jobs]
    _refuse_to_bury(recording, found[-1])
    with uncommitted() as written:
        rows = [results.write_files(*pair, written) for pair in zip(jobs, found, strict=True)]
        with transaction.atomic():
            recording = changes.locked(recording.pk)
            # The step is gone if the run was stopped, and done if another worker was faster.
            is_mine = pending.update(**done)
            if is_mine and seen == corrections.version(recording) and _may_renew(recording):
                for job, row in zip(jobs, rows, strict=True):
                    job.state, job.progress = Job.State.DONE, 1
                    job.save()
                    row.save()
                _show(step, recording, jobs[-1])
                written.keep()


def _may_renew(recording: Recording) -> bool:
    is_outdated = outdated_recordings(recording.patient.site).filter(pk=recording.pk).exists()
    return is_outdated and not recording.jobs.filter(state__in=Job.PENDING).exists()


def _refuse_to_bury(recording: Recording, found: analysis.Result) -> None:
    """An unreadable screening leaves the worklist, and would take the earlier finding with it."""
    assert recording.result is not None
    if (recording.result.verdict, found.verdict) == (Verdict.ATTENTION, Verdict.UNREADABLE):
        raise analysis.InputError(_("It cannot be read now, so its earlier findings stand."))


def _successors(recording: Recording) -> list[Job]:
    """Return, unsaved, a new automatic job and, if a correction is shown, the same beside it."""
    shown, earlier = recording.job, corrections.automatic_job(recording)
    assert shown is not None
    # The file reads as it has since that time, so the studies made since then still hold.
    automatic = Job(recording=recording, lead=earlier.lead, created_at=earlier.created_at)
    if shown == earlier:
        return [automatic]
    corrected = Job(
        recording=recording,
        lead=shown.lead,
        corrections=shown.corrections,
        requested_by=shown.requested_by,
        automatic=automatic,
    )
    return [automatic, corrected]


def _show(step: Step, recording: Recording, job: Job) -> None:
    """It sends no `result_shown`, which would queue every study. A page asks for its own."""
    if job.requested_by:
        remark = _("Carried over unchanged when the site’s recordings were analysed again.")
        recording.corrections.create(job=job, author=job.requested_by, remark=remark)
    was_routine = not Item.objects.filter(recording=recording).exists()
    Step.objects.filter(pk=step.pk).update(job=job, was_routine=was_routine)
    recording.job = job
    recording.save(update_fields=["job"])
    changes.announce(recording.patient)
