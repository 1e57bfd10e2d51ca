from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.ecg.batches import services
from webapp.ecg.batches.forms import BatchForm
from webapp.ecg.batches.models import Batch
from webapp.people.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@requires(Ability.CHANGE_CLINICAL)
def upload(request: Request, pk: UUID | None = None) -> HttpResponse:
    sites = permitted(Site, request.user, Ability.CHANGE_CLINICAL)
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk) if pk else None
    if patient:
        if patient.is_synthetic:
            raise Http404
        sites = sites.filter(pk=patient.site_id)
        log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = BatchForm(*posted, sites=sites)
    by_script = "X-Fragment" in request.headers
    if form.is_valid():
        given = {"site": sites[0], **form.cleaned_data}
        files = given.pop("ecg")
        batch = Batch(uploaded_by=request.user, patient=patient, **given)
        try:
            services.start(batch, files)
        except OSError as error:
            form.add_error("ecg", _("The server could not store the files: %s.") % error.strerror)
        else:
            location = batch.get_absolute_url()
            return JsonResponse({"location": location}) if by_script else redirect(location)
    if by_script:
        return JsonResponse({"fields": render_to_string("batches/_fields.html", {"form": form})})
    unfinished = Batch.objects.filter(site__in=sites, is_closed=False).order_by("-created_at")
    context = {
        "form": form,
        "patient": patient,
        "unfinished": unfinished.select_related("site", "uploaded_by"),
    }
    return render(request, "batches/upload.html", context)


@requires(Ability.CHANGE_CLINICAL)
def detail(request: Request, pk: UUID) -> HttpResponse:
    batch = fetch(Batch, request.user, Ability.CHANGE_CLINICAL, pk)
    log.record_viewing(request.user, Action.VIEWED_BATCH, batch.site_id, batch.patient_id)
    rows = batch.items.select_related("patient__site", "recording__job__result")
    items = list(rows.defer("recording__job__result__report"))
    pending = sum(item.is_pending for item in items)
    saved = sum(item.is_saved for item in items)
    context = {
        "batch": batch,
        "items": items,
        "is_working": batch.is_pending or pending,
        "finished": len(items) - pending,
        "ready": 0 if batch.is_closed else sum(item.is_ready for item in items),
        "saved": saved,
        "unsaved": len(items) - saved,
    }
    template = "_items" if "X-Fragment" in request.headers else "detail"
    with timezone.override(batch.site.zone):
        return render(request, f"batches/{template}.html", context)


@require_POST
@requires(Ability.CHANGE_CLINICAL)
def confirm(request: Request, pk: UUID) -> HttpResponse:
    batch = fetch(Batch, request.user, Ability.CHANGE_CLINICAL, pk)
    if not services.confirm(request.user, batch, set(request.POST.getlist("item"))):
        messages.warning(request, _("Nothing was saved. Tick the recordings to save."))
    return redirect(batch)


@require_POST
@requires(Ability.CHANGE_CLINICAL)
def discard(request: Request, pk: UUID) -> HttpResponse:
    batch = fetch(Batch, request.user, Ability.CHANGE_CLINICAL, pk)
    if not services.discard_rest(request.user, batch):
        messages.warning(request, _("Nothing was discarded: some files are still being read."))
    return redirect(batch)
