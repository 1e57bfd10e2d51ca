from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import dateformat
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from webapp.clinical.norms import services as norms
from webapp.clinical.review.models import Amendment, Dismissal, Report, Signature
from webapp.core.errors import RefusedError
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Job, Recording
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient


def fingerprint(recording: Recording) -> str:
    """Name all that a signer sees. A form carries it, and is refused if it no longer holds."""
    report = report_of(recording)
    seen = (
        recording.job_id,
        recording.job and recording.job.state,
        recording.patient_id,
        _circumstances(recording),
        report and len(report.amendments.all()),
        recording.revisions.count(),
    )
    return salted_hmac("review.fingerprint", repr(seen), algorithm="sha256").hexdigest()


def report_of(recording: Recording) -> Report | None:
    return getattr(recording, "signed_report", None)


@transaction.atomic
def sign(actor: User, recording_id: UUID, text: str, seen: str) -> None:
    """Sign the report or, if there is one, an amendment to it."""
    recording = changes.locked(recording_id)
    # The standing is part of what is signed, so it must hold still too.
    Patient.objects.select_for_update(no_key=True).get(pk=recording.patient_id)
    report, result = report_of(recording), recording.result
    if recording.withdrawn_at:
        raise RefusedError(_("The recording is withdrawn."))
    if result is None:
        raise RefusedError(_("The recording has no result to sign just now."))
    if any(job.is_pending for job in recording.jobs.all()):
        raise RefusedError(_("A correction is being analysed. Wait for its result."))
    if seen != fingerprint(recording):
        if report and _is_second_click(actor, report, text, result.pk):
            return
        raise RefusedError(
            _("The result, the details or the report changed while this page was open.")
        )
    signature = _signature(actor, recording) | {"result": result}
    if report:
        Amendment.objects.create(report=report, text=text, **signature)
    else:
        Report.objects.create(recording=recording, conclusion=text, **signature)
    _log(actor, Action.AMENDED_REPORT if report else Action.SIGNED_REPORT, recording)
    changes.announce(recording.patient)


@transaction.atomic
def dismiss(actor: User, recording_id: UUID, reason: str, seen: str) -> None:
    """Take a failed analysis off the worklist. Trying again brings the recording back."""
    recording = changes.locked(recording_id)
    job = recording.job
    if job is None or job.state != Job.State.FAILED or seen != fingerprint(recording):
        raise RefusedError(_("The recording changed while this page was open."))
    if hasattr(job, "dismissal"):
        raise RefusedError(_("It had been set aside already."))
    Dismissal.objects.create(job=job, reason=reason, dismissed_by=actor)
    _log(actor, Action.DISMISSED_FAILURE, recording)
    changes.announce(recording.patient)


@transaction.atomic
def move(actor: User, recording_id: UUID, source: UUID, target: Patient, reason: str) -> None:
    """File a recording under another person. A signed one is amended, and reviewed again."""
    recording = changes.locked(recording_id)
    if recording.patient_id != source:
        raise RefusedError(_("Someone has moved this recording while this page was open."))
    if recording.withdrawn_at:
        raise RefusedError(_("The recording is withdrawn. Undo that before you move it."))
    former = recording.patient
    if target == former:
        raise RefusedError(_("The recording is filed under this person already."))
    # Otherwise removing the examples could delete a real recording.
    if target.is_synthetic != former.is_synthetic:
        raise RefusedError(_("A recording cannot move between an example and a real person."))
    changes.moving.send(Recording, actor=actor, recording=recording)
    _log(actor, Action.MOVED_RECORDING_OUT, recording)
    recording.patient = target
    recording.save(update_fields=["patient"])
    recording.moves.create(reason=reason, moved_by=actor)
    _log(actor, Action.MOVED_RECORDING_IN, recording)
    # Always in one order, so that two opposite moves cannot wait for each other.
    for patient in sorted((former, target), key=lambda each: each.pk):
        changes.announce(patient)
    if report := report_of(recording):
        Amendment.objects.create(
            report=report,
            text=_move_notice(target, reason),
            is_move=True,
            result_id=report.latest.result_id,
            **_signature(actor, changes.locked(recording_id)),
        )
        changes.announce(target)


def signed_in_error(patient: Patient) -> list[Signature]:
    """Return what was signed for the person on recordings that are now someone else's."""
    moves = Entry.objects.filter(patient_id=patient.pk, action=Action.MOVED_RECORDING_OUT)
    reports = Report.objects.filter(recording__in=moves.values("recording_id"))
    return [
        signature
        for report in reports.exclude(recording__patient=patient).prefetch_related("amendments")
        for signature in (report, *report.amendments.all())
        if signature.patient_id == patient.pk and not getattr(signature, "is_move", False)
    ]


def _move_notice(target: Patient, reason: str) -> str:
    born = dateformat.format(target.birth_date, "j M Y") if target.birth_date else ""
    person = ", ".join(filter(None, (str(target), born, target.identifier)))
    return _(
        "This recording was filed under the wrong person when it was signed. "
        "It belongs to %(person)s. Reason: %(reason)s"
    ) % {"person": person, "reason": reason}


def _is_second_click(actor: User, report: Report, text: str, result_id: UUID) -> bool:
    last = report.latest
    is_same = (last.signed_by_id, last.words, last.result_id) == (actor.pk, text, result_id)
    return is_same and not report.is_outdated


def _signature(actor: User, recording: Recording) -> dict[str, Any]:
    site = recording.patient.site
    signer = {"signed_by": actor, "signer_name": str(actor)}
    return (
        signer | {"site_name": site.name, "time_zone": site.time_zone} | _circumstances(recording)
    )


def _circumstances(recording: Recording) -> dict[str, Any]:
    patient, standing = recording.patient, getattr(recording, "standing", None)
    return {
        "patient_id": patient.pk,
        "patient_name": str(patient),
        "patient_birth_date": patient.birth_date,
        "patient_sex": patient.sex,
        "patient_identifier": patient.identifier,
        "standing": standing and {name: getattr(standing, name) for name in norms.FIELDS},
    }


def _log(actor: User, action: Action, recording: Recording) -> None:
    log.record(actor, action, recording.patient.site_id, recording.patient_id, recording.pk)
