from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.core import stale_forms
from webapp.core.errors import RefusedError
from webapp.ecg.recordings import revisions
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.revision_forms import DetailsForm, WithdrawalForm, filed_under
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action


@requires(Ability.CHANGE_CLINICAL)
def edit(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    with timezone.override(recording.patient.site.zone):
        form = DetailsForm(recording, request.POST if request.method == "POST" else None)
        stale = stale_forms.check(request, form, facts=[filed_under(recording)])
        if not stale.changes and form.is_valid():
            reason = form.cleaned_data["reason"]
            try:
                revisions.edit(request.user, recording, form.details, form.contents, reason)
            except RefusedError as error:
                form.add_error(None, str(error))
            else:
                messages.success(request, _("The recording’s details were changed."))
                return redirect(recording)
        return _page(request, "recordings/edit.html", recording, form=form, stale=stale)


@requires(Ability.CHANGE_CLINICAL)
def withdraw(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    with stale_forms.locked(request, recording):
        form = WithdrawalForm(request.POST if request.method == "POST" else None)
        stale = stale_forms.check(request, facts=[filed_under(recording)])
        if not stale.changes and form.is_valid():
            if not revisions.withdraw(request.user, recording, form.cleaned_data["reason"]):
                messages.warning(request, _("It was withdrawn already, and that reason stands."))
            return redirect(recording)
    with timezone.override(recording.patient.site.zone):
        return _page(request, "recordings/withdraw.html", recording, form=form, stale=stale)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def reinstate(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    try:
        revisions.reinstate(request.user, recording, request.POST.get("withdrawal", ""))
    except RefusedError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, _("The withdrawal is undone, and the recording counts again."))
    return redirect(recording)


def _page(request: Request, template: str, recording: Recording, **more: object) -> HttpResponse:
    patient = recording.patient
    log.record_viewing(
        request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, recording.pk
    )
    return render(request, template, {"recording": recording, "patient": patient, **more})
