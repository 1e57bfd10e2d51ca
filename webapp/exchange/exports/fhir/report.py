"""What the verdict, the signatures and the PDF add to a DiagnosticReport."""

from base64 import b64encode
from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.clinical.comparison.values import with_leads
from webapp.clinical.review.models import Report
from webapp.ecg.recordings.assessment import Assessment
from webapp.ecg.recordings.models import Recording, Result, Verdict
from webapp.exchange.exports.fhir import codes
from webapp.exchange.exports.fhir.codes import Json
from webapp.exchange.printing.cautions import about_signal
from webapp.exchange.printing.identity import clinical_context
from webapp.exchange.printing.recording import recording_pdf, signed_line


def status(recording: Recording, report: Report | None) -> str:
    if recording.withdrawn_at:
        return "entered-in-error"
    if report is None or report.is_outdated:
        return "preliminary"
    return "final" if report.latest is report else "amended"


def diagnostic_report(
    recording: Recording, result: Result, assessment: Assessment, report: Report | None
) -> Json:
    signatures = [report, *report.amendments.all()] if report else []
    # Whoever only moved the recording has not read it.
    readers = (each.signer_name for each in signatures if not getattr(each, "is_move", False))
    verdict = codes.concept(
        codes.OWN,
        f"verdict-{assessment.verdict}",
        str(Verdict(assessment.verdict).label),
        _("Analysis: %s") % assessment.label,
    )
    with timezone.override(report.time_zone if report else recording.patient.site.zone):
        conclusion = "\n\n".join(_conclusion(recording, result, assessment, report))
    return {
        "category": [codes.ECG_SECTION],
        "code": codes.ECG_STUDY,
        "performer": [{"display": report.site_name if report else recording.patient.site.name}],
        "resultsInterpreter": [{"display": name} for name in dict.fromkeys(readers)],
        "conclusion": conclusion,
        "conclusionCode": [verdict, codes.URGENT] if assessment.is_urgent else [verdict],
        "presentedForm": [
            {
                "contentType": "application/pdf",
                "title": _("ECG report"),
                "data": b64encode(recording_pdf(recording)).decode(),
            }
        ],
    }


def _conclusion(
    recording: Recording, result: Result, assessment: Assessment, report: Report | None
) -> Iterator[str]:
    if withdrawal := recording.withdrawal:
        yield _("Withdrawn, and says nothing about the patient: %s") % withdrawal.reason
    if report is None:
        yield _("Preliminary: no clinician has signed this result.")
    else:
        yield from _signed_words(recording, report)
    findings = (with_leads(found, result) for found in assessment.findings)
    yield " ".join((_("Analysis: %s") % assessment.label + ".", *findings))
    if said := (result.report.get("machine") or {}).get("statements"):
        yield _("The recording machine’s own reading: %s") % "; ".join(said)
    yield from clinical_context(recording)
    yield from about_signal(recording)
    yield _("Phasecardio is a screening aid, and an ECG cannot rule disease out.")


def _signed_words(recording: Recording, report: Report) -> Iterator[str]:
    amendments = list(report.amendments.all())
    if any(amendment.is_move for amendment in amendments):
        yield _("This report was signed while filed under another person.")
    if amendments:
        yield _("This report was amended. Read the amendments with it.")
    if report.is_outdated:
        yield _(
            "Preliminary: the recording’s details were changed after these words were signed. "
            "The values are the present ones, which nobody has signed."
        )
    elif recording.result not in (None, report.latest.result):
        yield _("The recording has a newer result, which nobody has signed.")
    yield f"{report.words_for(recording)}\n{signed_line(report)}"
    for count, amendment in enumerate(amendments, start=1):
        words = amendment.words_for(recording)
        yield f"{_('Amendment %s') % count}: {words}\n{signed_line(amendment)}"
