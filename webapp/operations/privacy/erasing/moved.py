"""Recordings that were once filed under the person. They are someone else's, and stay."""

from django.db.models import QuerySet
from django.utils import timezone

from webapp.clinical.review.models import NO_PATIENT, Amendment, Dismissal, Report
from webapp.ecg.recordings.models import Recording
from webapp.operations.privacy.erasing import names
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient


def away_from(patient: Patient) -> QuerySet[Recording]:
    moves = Entry.objects.filter(patient_id=patient.pk, action=Action.MOVED_RECORDING_OUT)
    return Recording.objects.filter(pk__in=moves.values("recording_id")).exclude(patient=patient)


def redact(patient: Patient) -> None:
    theirs = names.marks(patient)
    for recording in away_from(patient).select_for_update(no_key=True):
        # Those who are mistaken for each other often share a name.
        struck = theirs - names.marks(recording.patient)
        typed = (
            (recording.moves.all(), "reason"),
            (recording.corrections.all(), "remark"),
            (recording.revisions.all(), "reason"),
            (recording.exclusions.all(), "reason"),
            (Dismissal.objects.filter(job__recording=recording), "reason"),
        )
        for rows, field in typed:
            for pk, text in rows.values_list("pk", field):
                rows.filter(pk=pk).update(**{field: names.redact(text, struck)})
        # Several files find each other by their names.
        if len(originals := recording.originals.all()) == 1:
            name = names.redact(originals[0].name, struck, any_case=True)
            originals.update(name=name[-255:])
        if report := Report.objects.filter(recording=recording).first():
            _reissue(report, patient, struck)


def _reissue(report: Report, patient: Patient, struck: set[str]) -> None:
    """Replace the rows under their own ids, so that the triggers need allow no update at all."""
    amendments = list(report.amendments.all())
    signatures: list[Report | Amendment] = [report, *amendments]
    changed = [_redact(each, patient, struck) for each in signatures]
    if any(changed):
        Report.objects.filter(pk=report.pk).delete()
        report.save(force_insert=True)
        Amendment.objects.bulk_create(amendments)


def _redact(signature: Report | Amendment, patient: Patient, struck: set[str]) -> bool:
    field = "conclusion" if isinstance(signature, Report) else "text"
    changes = dict(NO_PATIENT) if signature.patient_id == patient.pk else {}
    if (text := names.redact(getattr(signature, field), struck)) != getattr(signature, field):
        changes[field] = text
    if changes:
        vars(signature).update(changes, redacted_at=timezone.now())
    return bool(changes)
