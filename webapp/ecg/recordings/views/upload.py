from collections.abc import Callable
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.ecg.recordings import intake
from webapp.ecg.recordings.forms import UploadForm
from webapp.ecg.recordings.models import Recording, TimeSource
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@requires(Ability.CHANGE_CLINICAL)
def upload(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    if patient.is_synthetic:
        # Examples are removed in one step, which must never take a real recording with it.
        raise Http404
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    with timezone.override(patient.site.zone):
        return _respond(request, patient, UploadForm(patient, *posted))


def _respond(request: Request, patient: Patient, form: UploadForm) -> HttpResponse:
    recording = save(request, form)
    # The page's script gets the fields alone, so that the chosen files stay chosen.
    by_script = "X-Fragment" in request.headers
    if recording:
        location = recording.get_absolute_url()
        return JsonResponse({"location": location}) if by_script else redirect(location)
    if by_script:
        fields = render_to_string("recordings/_upload_fields.html", {"form": form})
        return JsonResponse({"fields": fields})
    return render(request, "recordings/upload.html", {"form": form, "patient": patient})


def save(
    request: Request, form: UploadForm, also: Callable[[Recording], None] | None = None
) -> Recording | None:
    try:
        if not form.is_valid():
            return None
        again = form.cleaned_data["save_again"]
        recording = intake.save(
            request.user, form.patient, form.upload, also, allow_duplicate=again
        )
    except intake.DuplicateError as error:
        form.stop_at_duplicate(error.earlier)
        return None
    except OSError as error:
        form.add_error("ecg", _("The server could not store the file: %s.") % error.strerror)
        return None
    if form.upload.typed_time and recording.time_source == TimeSource.FILE:
        messages.info(request, _("The file gives its own time, so the typed one was not used."))
    return recording
