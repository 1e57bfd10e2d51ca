"""Every export by its name. The pages and the API serve exactly these."""

from collections.abc import Callable, Mapping

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

import analysis
from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Recording
from webapp.exchange.exports import annotations, original, signal, tables
from webapp.exchange.exports.download import Download, stem
from webapp.exchange.exports.fhir import bundle
from webapp.exchange.printing.history import history_pdf
from webapp.exchange.printing.recording import NoResultError, recording_pdf
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient

FOR_RECORDING: Mapping[str, Callable[[Recording], Download]] = {
    "original": original.download,
    "edf": signal.as_edf,
    "wfdb": signal.as_wfdb,
    "csv": signal.as_csv,
    "annotations": annotations.download,
    "cycles": tables.cycles,
    "leads": tables.leads,
    "pdf": lambda recording: Download.of(
        recording_pdf(recording), stem("report", recording), "pdf"
    ),
    "fhir": bundle.download,
}
FOR_PATIENT: Mapping[str, Callable[[Patient], Download]] = {
    "trend": tables.trend,
    "pdf": lambda patient: Download.of(history_pdf(patient), stem("history", patient), "pdf"),
}


def respond(user: User, subject: Recording | Patient, name: str) -> HttpResponse:
    """Make the export and log it. The caller has fetched the subject through the gate.

    Raises Http404 for a name that is not listed, and RefusedError with the reason.
    """
    if isinstance(subject, Patient) and name in FOR_PATIENT:
        download = FOR_PATIENT[name](subject)
        log.record(user, Action.EXPORTED_HISTORY, subject.site_id, subject.pk, detail=name)
    elif isinstance(subject, Recording) and name in FOR_RECORDING:
        download, patient = _of_recording(subject, name), subject.patient
        log.record(user, Action.EXPORTED_RECORDING, patient.site_id, patient.pk, subject.pk, name)
    else:
        raise Http404
    headers = {"Content-Disposition": content_disposition_header(True, download.file_name)}
    return HttpResponse(download.content, content_type=download.content_type, headers=headers)


def _of_recording(recording: Recording, name: str) -> Download:
    try:
        return FOR_RECORDING[name](recording)
    except NoResultError:
        raise RefusedError(_("The recording has no result to export yet.")) from None
    except analysis.InputError as error:
        raise RefusedError(str(error)) from error
