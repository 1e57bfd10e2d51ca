"""The clinician's side."""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.acquisition.recorders.models import Recorder
from webapp.core import stale_forms
from webapp.core.errors import RefusedError
from webapp.core.hosting import public_link
from webapp.home import services
from webapp.home.forms import AssignForm
from webapp.home.models import Access
from webapp.people.accounts import links, shown_once
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@requires(Ability.CHANGE_CLINICAL)
def manage(request: Request, pk: UUID) -> HttpResponse:
    patient = _fetch(request, pk)
    with stale_forms.locked(request, patient):
        form = AssignForm(patient, request.POST or None)
        if not _check_recorder(request, patient).changes and form.is_valid():
            try:
                services.assign(request.user, patient, form.cleaned_data["recorder"])
            except RefusedError as refusal:
                form.add_error("recorder", str(refusal))
            else:
                return redirect("home:manage", pk)
    return _show(request, patient, form)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
@shown_once.guard("home:manage")
def invite(request: Request, pk: UUID) -> HttpResponse:
    patient = _fetch(request, pk)
    try:
        with stale_forms.locked(request, patient):
            _require_fresh(_check_access(request, patient))
            path = services.invite(request.user, patient)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
        return redirect("home:manage", pk)
    patient = _fetch(request, pk)
    return _show(request, patient, AssignForm(patient), public_link(request, path))


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def end(request: Request, pk: UUID) -> HttpResponse:
    services.end_access(request.user, _fetch(request, pk))
    return redirect("home:manage", pk)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def take_back(request: Request, pk: UUID) -> HttpResponse:
    patient = _fetch(request, pk)
    try:
        with stale_forms.locked(request, patient):
            _require_fresh(_check_recorder(request, patient))
            services.take_back(request.user, patient)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    return redirect("home:manage", pk)


def _fetch(request: Request, pk: UUID) -> Patient:
    return fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)


def _check_recorder(request: Request, patient: Patient) -> stale_forms.Check:
    name = Recorder.objects.filter(assigned_to=patient).values_list("name", flat=True).first()
    fact = stale_forms.Fact("recorder", _("Recorder at home"), name or "")
    return stale_forms.check(request, facts=[fact])


def _check_access(request: Request, patient: Patient) -> stale_forms.Check:
    access = Access.objects.filter(patient=patient, user__is_active=True).first()
    state = ""
    if access and access.user.has_usable_password():
        state = _("Active")
    elif access:
        state = _("Invited at %s") % f"{access.invited_at.astimezone(patient.site.zone):%H:%M:%S}"
    return stale_forms.check(request, facts=[stale_forms.Fact("access", _("Access"), state)])


def _require_fresh(stale: stale_forms.Check) -> None:
    """Refuse a post from an outdated page. For buttons, which have no typed text to keep."""
    if stale.changes:
        text = _(
            "Nothing was done: “%s” was changed after you opened the page. It is now as below."
        )
        raise RefusedError(text % stale.changes[0].label)


def _show(request: Request, patient: Patient, form: AssignForm, link: str = "") -> HttpResponse:
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    days = timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT).days
    access = Access.objects.filter(patient=patient).first()
    context = {
        "patient": patient,
        "form": form,
        "link": link,
        "days": days,
        "link_has_expired": access and links.has_expired(access.invited_at),
        "stale_access": _check_access(request, patient),
        "stale": _check_recorder(request, patient),
    }
    with timezone.override(patient.site.zone):
        return (shown_once.render if link else render)(request, "home/manage.html", context)
