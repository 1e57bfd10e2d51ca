"""Settling one item by hand: its patient, then the questions of a single upload."""

from contextlib import suppress
from functools import partial
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from webapp.ecg.batches import reading, store
from webapp.ecg.batches.models import Item
from webapp.ecg.recordings.forms import UploadForm
from webapp.ecg.recordings.views.upload import save
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import search
from webapp.people.patients.models import Patient

MOST_MATCHES = 10


@requires(Ability.CHANGE_CLINICAL)
def settle(request: Request, pk: UUID) -> HttpResponse:
    item = fetch(Item, request.user, Ability.CHANGE_CLINICAL, pk)
    if not item.can_be_settled:
        return redirect(item.batch)
    with timezone.override(item.batch.site.zone):
        if patient := _chosen(request, item):
            return _ask(request, item, patient)
        return _search(request, item)


def _chosen(request: Request, item: Item) -> Patient | None:
    if request.method != "POST":
        return item.patient
    with suppress(ValidationError):
        return _patients(item).filter(pk=request.POST.get("patient", "")).first()
    return None


def _patients(item: Item) -> QuerySet[Patient]:
    return item.batch.site.patients.filter(is_synthetic=False)


def _search(request: Request, item: Item) -> HttpResponse:
    log.record_viewing(request.user, Action.LISTED_PATIENTS, item.batch.site_id)
    query = request.POST.get("query", "").strip()[:100]
    matches = list(search.matching(_patients(item), query)[: MOST_MATCHES + 1]) if query else []
    context = {
        "item": item,
        "query": query,
        "matches": matches[:MOST_MATCHES],
        "has_more": len(matches) > MOST_MATCHES,
    }
    return render(request, "batches/choose.html", context)


def _ask(request: Request, item: Item, patient: Patient) -> HttpResponse:
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    batch, is_saving = item.batch, "save" in request.POST
    of_batch = {"condition": batch.condition, "rate_hz": batch.rate_hz, "unit": batch.unit}
    with store.opened(item.files) as files:
        answers = request.POST if is_saving else of_batch
        form = UploadForm(patient, answers, MultiValueDict({"ecg": files}))
        try:
            if is_saving and save(request, form, partial(reading.mark_saved, item)):
                return redirect(batch)
        except reading.AlreadyHandledError:
            return redirect(batch)
        context = {"item": item, "patient": patient, "form": form}
        return render(request, "batches/settle.html", context)
