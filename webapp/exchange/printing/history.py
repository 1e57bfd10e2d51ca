"""The PDF of a person's history."""

from collections import Counter
from collections.abc import Iterator
from uuid import UUID

from django.db.models import prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from webapp.clinical.history.trend import series
from webapp.clinical.norms import services as norms
from webapp.clinical.review.models import Report
from webapp.core.pdf import document, text
from webapp.core.pdf.text import paragraph
from webapp.ecg.recordings.models import Recording, Verdict
from webapp.ecg.recordings.templatetags.clinical import number
from webapp.exchange.printing.identity import Identity
from webapp.exchange.printing.portrait import portrait
from webapp.exchange.printing.recording import signed_line
from webapp.exchange.printing.statements import statements
from webapp.exchange.printing.strip import strip
from webapp.exchange.printing.trend import trend
from webapp.people.patients.models import Patient


def history_pdf(patient: Patient) -> bytes:
    recordings = list(
        Recording.objects.filter(patient=patient).for_lists().select_related("standing")
    )
    signed = Report.objects.filter(recording__patient=patient).prefetch_related("amendments")
    reports = {report.recording_id: report for report in signed}
    in_force = [recording for recording in recordings if not recording.withdrawn_at]
    names = _file_names(recordings)
    person = Identity.of(patient)
    story = person.heading(is_synthetic=patient.is_synthetic)
    if patient.notes:
        story.append(paragraph(patient.notes))
    with timezone.override(patient.site.zone):
        story += _norms(patient)
        if drawn := series(patient):
            story += trend(drawn, _("β_T trend"))
        story.append(paragraph(_("Recordings"), text.HEADING))
        headings = (
            _("Recorded"),
            _("Condition, lead"),
            _("Rate, bpm"),
            "β_T",
            _("Norm"),
            _("Result"),
            _("Signed"),
            _("Algorithm"),
        )
        rows = [_row(each, reports.get(each.pk), names.get(each.pk, "")) for each in recordings]
        shares = (31, 25, 16, 28, 26, 27, 21, 17)
        story.append(
            document.table(headings, rows, shares) if rows else paragraph(_("No recordings yet"))
        )
        for recording in in_force:
            if report := reports.get(recording.pk):
                story += _conclusions(recording, report, _when(recording, names))
        story += _latest(in_force, names)
        mark = _("SUMMARY, NOT SIGNED")
        return document.build(story, title=_("ECG history"), subject=person.name, mark=mark)


def _norms(patient: Patient) -> Iterator[Flowable]:
    for group in norms.current(patient):
        like = text.listed(_("Lead %s") % group.lead, group.device)
        if norm := group.norm:
            figures = (number(value, 2) for value in (norm.centre, norm.low, norm.high))
            words = _("Personal norm (%s): β_T %s, band %s–%s, from %s recordings.")
            yield paragraph(words % (like, *figures, norm.count), text.STRONG)
        else:
            words = _("Personal norm (%s): not yet known. Recordings still needed: %s.")
            yield paragraph(words % (like, group.needed))


def _row(recording: Recording, report: Report | None, file_name: str) -> list[object]:
    result, standing = recording.result, getattr(recording, "standing", None)
    when = f"{text.moment(recording.recorded_at, zone=False)}\n{file_name}"
    judged = recording.assessment
    if result is None or judged is None or recording.withdrawn_at:
        state = recording.job.get_state_display() if recording.job else ""
        state = _("Withdrawn") if recording.withdrawn_at else state
        return [when, recording.get_condition_display(), "—", "—", "—", state, "—", "—"]
    beta_t = number(result.beta_t, 2)
    if result.beta_t_low is not None:
        beta_t += f" ({number(result.beta_t_low, 2)}–{number(result.beta_t_high, 2)})"
    holds = (
        report
        and report.latest.result_id == result.pk
        and not getattr(report.latest, "is_move", False)
        and not report.is_outdated
    )
    tone = text.ALERT if judged.verdict == Verdict.ATTENTION else None
    return [
        when,
        f"{recording.get_condition_display()}, {result.lead}",
        number(result.heart_rate_bpm, 0),
        beta_t,
        standing.get_status_display() if standing else "—",
        paragraph(judged.label, text.STRONG if judged.is_urgent else text.BODY, tone),
        _("Signed") if holds else _("Preliminary"),
        result.algorithm_version,
    ]


def _file_names(recordings: list[Recording]) -> dict[UUID, str]:
    """Name the file of each recording that its time, as printed, does not tell from another."""
    minutes = {r.pk: r.recorded_at.replace(second=0, microsecond=0) for r in recordings}
    counts = Counter(minutes.values())
    tied = [recording for recording in recordings if counts[minutes[recording.pk]] > 1]
    prefetch_related_objects(tied, "originals")
    return {recording.pk: recording.file_name for recording in tied}


def _when(recording: Recording, names: dict[UUID, str]) -> str:
    return text.listed(text.moment(recording.recorded_at), names.get(recording.pk))


def _conclusions(recording: Recording, report: Report, when: str) -> Iterator[Flowable]:
    yield paragraph(_("Report on the recording of %s") % when, text.HEADING)
    signed = statements(recording, report)
    if not all(each.is_theirs for each in signed):
        yield paragraph(
            _("This report was signed while filed under another person."), colour=text.ALERT
        )
    if recording.result is None or recording.result.pk != report.latest.result_id:
        yield paragraph(_("The result has changed since this was signed."), colour=text.ALERT)
    if report.is_outdated:
        yield paragraph(
            _("The recording’s details were changed after this report was signed."),
            colour=text.ALERT,
        )
    for each in signed:
        colour = text.MUTED if each.is_superseded else None
        yield paragraph(f"{each.heading}: {each.words}", colour=colour)
        yield paragraph(signed_line(each.signature), text.SMALL)


def _latest(recordings: list[Recording], names: dict[UUID, str]) -> list[Flowable]:
    for recording in recordings:
        if (result := recording.result) and result.verdict != Verdict.UNREADABLE:
            heading = _("Latest readable recording, %s") % _when(recording, names)
            return [paragraph(heading, text.HEADING), *portrait(result), *strip(result)]
    return []
