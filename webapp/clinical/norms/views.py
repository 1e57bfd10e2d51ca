from datetime import datetime
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.clinical.norms import decisions
from webapp.clinical.norms.forms import ExclusionForm, RestartForm
from webapp.clinical.norms.models import Restart
from webapp.core import stale_forms
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.revision_forms import filed_under
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@requires(Ability.CHANGE_CLINICAL)
def exclude(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    form = ExclusionForm(request.POST if request.method == "POST" else None)
    with stale_forms.locked(request, recording):
        stale = stale_forms.check(request, facts=[filed_under(recording)])
        if not stale.changes and form.is_valid():
            if decisions.exclude(request.user, recording, form.cleaned_data["reason"]):
                messages.success(request, _("The recording is excluded from the norm."))
            else:
                messages.warning(request, _("It was excluded already, and that reason stands."))
            return redirect(recording)
    patient = recording.patient
    log.record_viewing(request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, pk)
    context = {"form": form, "patient": patient, "recording": recording, "stale": stale}
    with timezone.override(patient.site.zone):
        return render(request, "norms/exclude.html", context)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def include(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    decisions.include(request.user, recording)
    messages.success(request, _("The recording is no longer excluded from the norm."))
    return redirect(recording)


@requires(Ability.CHANGE_CLINICAL)
def restart(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    return _restart(request, patient, timezone.now(), patient.get_absolute_url())


@requires(Ability.CHANGE_CLINICAL)
def restart_from(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    back = recording.get_absolute_url()
    return _restart(request, recording.patient, recording.recorded_at, back, filed_under(recording))


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def undo_restart(request: Request, pk: UUID) -> HttpResponse:
    restart = fetch(Restart, request.user, Ability.CHANGE_CLINICAL, pk)
    decisions.undo_restart(request.user, restart)
    messages.success(request, _("The restart is undone."))
    return redirect(restart.patient)


def _restart(
    request: Request, patient: Patient, suggested: datetime, back: str, *facts: stale_forms.Fact
) -> HttpResponse:
    with timezone.override(patient.site.zone):
        data = request.POST if request.method == "POST" else None
        form = RestartForm(data, initial={"starts_at": suggested})
        stale = stale_forms.check(request, facts=facts)
        if not stale.changes and form.is_valid():
            decisions.restart(request.user, patient, **form.cleaned_data)
            messages.success(request, _("The norm is restarted."))
            return redirect(back)
        log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
        context = {"form": form, "patient": patient, "back": back, "stale": stale}
        return render(request, "norms/restart.html", context)
