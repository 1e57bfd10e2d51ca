from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from webapp.core.pdf.document import download
from webapp.ecg.recordings.models import Recording
from webapp.exchange.printing.history import history_pdf
from webapp.exchange.printing.recording import NoResultError, recording_pdf
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@requires(Ability.SEE_CLINICAL)
def recording(request: Request, pk: UUID) -> HttpResponse:
    found = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    try:
        pdf = recording_pdf(found)
    except NoResultError:
        messages.warning(request, _("The recording has no result to print yet."))
        return redirect(found)
    log.record(request.user, Action.PRINTED_RECORDING, found.patient.site_id, found.patient_id, pk)
    return download(pdf, f"ecg-report-{pk.hex[:8]}")


@requires(Ability.SEE_CLINICAL)
def history(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.SEE_CLINICAL, pk)
    pdf = history_pdf(patient)
    log.record(request.user, Action.PRINTED_HISTORY, patient.site_id, pk)
    return download(pdf, f"ecg-history-{pk.hex[:8]}")
