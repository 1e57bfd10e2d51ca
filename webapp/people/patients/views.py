from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.core import stale_forms
from webapp.people.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import search, services
from webapp.people.patients.forms import PatientForm
from webapp.people.patients.models import Patient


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
