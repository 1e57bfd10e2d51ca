from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp import stale_forms
from webapp.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.accounts.models import Site
from webapp.audit import log
from webapp.audit.models import Action
from webapp.patients import search, services
from webapp.patients.forms import PatientForm, SearchForm
from webapp.patients.models import Patient
from webapp.recordings.models import Recording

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


@requires(Ability.CHANGE_CLINICAL)
def create(request: Request) -> HttpResponse:
    return _edit(request, None)


@requires(Ability.CHANGE_CLINICAL)
def edit(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    with stale_forms.locked(request, patient):
        return _edit(request, patient)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def archive(request: Request, pk: UUID, archived: bool) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    services.set_archived(request.user, patient, archived)
    return redirect(patient)


def _edit(request: Request, patient: Patient | None) -> HttpResponse:
    sites = permitted(Site, request.user, Ability.CHANGE_CLINICAL)
    form = PatientForm(request.POST or None, instance=patient, sites=sites)
    stale = stale_forms.check(request, form)
    duplicates: list[Patient] = []
    if not stale.changes and form.is_valid():
        identity_changed = set(form.changed_data) - {"notes", "sex"}
        if identity_changed and "not_a_duplicate" not in request.POST:
            duplicates = search.likely_duplicates(form.instance)
        if not duplicates:
            services.save_patient(request.user, form.instance, form.changed_data if patient else ())
            messages.success(request, _("The patient was saved."))
            return redirect(form.instance)
        log.record_viewing(request.user, Action.LISTED_PATIENTS, form.instance.site_id)
    context = {"form": form, "patient": patient, "duplicates": duplicates, "stale": stale}
    return render(request, "patients/form.html", context)
