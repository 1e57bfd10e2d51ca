from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from webapp.core.streaming import StreamedDownload
from webapp.exchange.exports.download import MEDIA_TYPES, stem
from webapp.operations.privacy.archive import Archive
from webapp.operations.privacy.erasing import preview, services
from webapp.operations.privacy.forms import ErasureForm
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import own
from webapp.people.patients.models import Patient


@requires(Ability.SEE_CLINICAL)
@require_GET
def export(request: Request, pk: UUID) -> HttpResponseBase:
    return _download(request, fetch(Patient, request.user, Ability.SEE_CLINICAL, pk))


@requires(Ability.SELF_MONITOR)
@require_GET
def export_own(request: Request) -> HttpResponseBase:
    patient = own.person(request.user).first()
    return _download(request, patient) if patient else redirect("home:today")


@requires(Ability.CHANGE_CLINICAL)
def erase(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    form = ErasureForm(patient, request.POST if request.method == "POST" else None)
    if not form.is_valid():
        log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, pk)
        context = {"patient": patient, "form": form, "preview": preview.of(patient)}
        return render(request, "privacy/erase.html", context)
    try:
        are_files_gone = services.erase(request.user, pk)
    except Patient.DoesNotExist:
        raise Http404 from None
    # This session was read before the erasure, and would be written back as it was then.
    held = request.session.load()
    request.session.clear()
    request.session.update(held)
    messages.success(request, _("The person with reference %s was erased.") % pk.hex[:8])
    if not are_files_gone:
        left = _("Some files are not deleted yet. The server keeps trying; tell an administrator.")
        messages.warning(request, left)
    return redirect("patients:list")


def _download(request: Request, patient: Patient) -> HttpResponseBase:
    log.record(request.user, Action.EXPORTED_PATIENT, patient.site_id, patient.pk)
    name = f"{stem('all-data', patient)}.zip"
    return StreamedDownload(Archive(patient).chunks(), name, MEDIA_TYPES["zip"])
