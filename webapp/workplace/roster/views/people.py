import re
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.core import stale_forms
from webapp.people.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient
from webapp.workplace.roster import search, services
from webapp.workplace.roster.forms import EmployeeForm, IdentityForm, SearchForm
from webapp.workplace.roster.models import Employee

PAGE_SIZE = 50


@requires(Ability.SCREEN)
def roster(request: Request) -> HttpResponse:
    """A search is posted, so that no name reaches an address bar, a history or a log."""
    services.forget_old_drafts()
    form = SearchForm(request.POST)
    wanted: dict[str, Any] = form.cleaned_data if form.is_valid() else {}
    everyone = permitted(Employee, request.user, Ability.SCREEN)
    found = everyone.filter(is_active=not wanted.get("inactive"))
    if query := wanted.get("query"):
        # SQLite's `icontains` ignores the case of ASCII letters only.
        by_work = Q(department__iregex=re.escape(query)) | Q(job__iregex=re.escape(query))
        found = search.find(found, query) | found.filter(by_work)
    page = Paginator(found.select_related("patient"), PAGE_SIZE).get_page(request.POST.get("page"))
    for site_id in {employee.site_id for employee in page}:
        log.record_viewing(request.user, Action.LISTED_ROSTER, site_id)
    context = {"page": page, "is_empty": not everyone.exists(), **wanted}
    return render(request, "roster/list.html", context)


@requires(Ability.SCREEN)
def create(request: Request) -> HttpResponse:
    return _edit(request, None, None)


@requires(Ability.SCREEN)
def edit(request: Request, pk: UUID) -> HttpResponse:
    employee = fetch(Employee, request.user, Ability.SCREEN, pk)
    log.record_viewing(request.user, Action.LISTED_ROSTER, employee.site_id, employee.patient_id)
    patient = employee.patient
    # The site first, as an import takes it.
    with stale_forms.locked(request, employee.site, employee, patient):
        return _edit(request, employee, patient)


@requires(Ability.SCREEN)
@require_POST
def set_active(request: Request, pk: UUID, active: bool) -> HttpResponse:
    employee = fetch(Employee, request.user, Ability.SCREEN, pk)
    services.set_active(request.user, employee, active)
    message = _("%s is on the roster again.") if active else _("%s was deactivated.")
    messages.success(request, message % employee)
    return redirect("roster:list")


def _edit(request: Request, employee: Employee | None, patient: Patient | None) -> HttpResponse:
    sites = permitted(Site, request.user, Ability.SCREEN)
    identity = IdentityForm(request.POST or None, instance=patient, sites=sites)
    form = EmployeeForm(request.POST or None, instance=employee)
    stale = stale_forms.check(request, identity, form)
    namesakes: list[Patient] = []
    if not stale.changes and identity.is_valid() and form.is_valid():
        with transaction.atomic():
            if form.badge_is_free(identity.instance.site):
                namesakes = [] if employee else identity.namesakes()
                if person := _who(identity.instance, namesakes, request.POST.get("same_as")):
                    form.instance.patient, form.instance.site = person, person.site
                    changed = [*identity.changed_data, *form.changed_data] if employee else []
                    services.save_employee(request.user, form.instance, changed)
                    messages.success(request, _("%s was saved.") % person)
                    return redirect("roster:list")
                log.record_viewing(request.user, Action.LISTED_PATIENTS, identity.instance.site_id)
    context = {"identity": identity, "form": form, "employee": employee, "namesakes": namesakes}
    return render(request, "roster/form.html", context | {"stale": stale})


def _who(typed: Patient, namesakes: list[Patient], answer: str | None) -> Patient | None:
    """Return None until the user has said whether one of the namesakes is the same person."""
    if not namesakes or answer == "nobody":
        return typed
    free = (each for each in namesakes if not hasattr(each, "employee"))
    return next((each for each in free if str(each.pk) == answer), None)
