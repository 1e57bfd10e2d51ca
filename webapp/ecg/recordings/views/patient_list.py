"""The list of patients, each with their latest recording."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import render

from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import search
from webapp.people.patients.forms import SearchForm
from webapp.people.patients.models import Patient

PAGE_SIZE = 25


@requires(Ability.SEE_CLINICAL)
def patient_list(request: Request) -> HttpResponse:
    """A search is posted, so that no name reaches an address bar, a history or a log."""
    form = SearchForm(request.POST)
    wanted: dict[str, Any] = (
        form.cleaned_data if form.is_valid() else {"query": "", "archived": False}
    )
    everyone = permitted(Patient, request.user, Ability.SEE_CLINICAL)
    found = search.matching(everyone.filter(is_archived=wanted["archived"]), wanted["query"])
    listed = Recording.objects.in_force().for_lists().select_related("standing")
    latest = Prefetch("recordings", listed[:1], to_attr="latest")
    rows = found.select_related("site").prefetch_related(latest)
    page = Paginator(rows, PAGE_SIZE).get_page(request.POST.get("page"))
    for site_id in {patient.site_id for patient in page}:
        log.record_viewing(request.user, Action.LISTED_PATIENTS, site_id)
    context = {"page": page, **wanted}
    if "X-Fragment" in request.headers:
        return render(request, "patients/_table.html", context)
    context["is_empty"] = not everyone.exists()
    context["has_examples"] = everyone.filter(is_synthetic=True).exists()
    return render(request, "patients/list.html", context)
