from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.core.errors import RefusedError, StaleError
from webapp.ecg.recordings import corrections, groups
from webapp.ecg.recordings.correction_form import CorrectionForm, initial
from webapp.ecg.recordings.models import Recording, Result
from webapp.ecg.recordings.views.pages import result_context
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action


@requires(Ability.CHANGE_CLINICAL)
def correct(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    if (result := recording.result) is None:
        return redirect(recording)
    patient, version = recording.patient, corrections.version(recording)
    log.record_viewing(request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, pk)
    is_stale = False
    if request.method != "POST":
        form = _fresh_form(recording, result, version)
    elif (form := CorrectionForm(result, request.POST.copy())).is_valid():
        data = form.cleaned_data
        try:
            corrections.correct(
                request.user, recording, data["version"], data["lead"], form.wanted, data["remark"]
            )
            return redirect(recording)
        except StaleError:
            # The page now shows what the user had missed, so a second try is a knowing one.
            is_stale = True
            form.data = {**request.POST.dict(), "version": version}
        except RefusedError as error:
            form.add_error(None, str(error))
    context = result_context(recording, result) | {
        "is_correcting": True,
        "form": form,
        "is_stale": is_stale,
        "groups": groups.of_like_shape(result),
    }
    with timezone.override(patient.site.zone):
        return render(request, "recordings/correct.html", context)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def restore(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    try:
        corrections.restore(request.user, recording, request.POST.get("version", ""))
    except StaleError as error:
        messages.error(request, _("%s Nothing was undone: this is how it stands now.") % error)
    return redirect(recording)


def _fresh_form(recording: Recording, result: Result, version: str) -> CorrectionForm:
    """Start from the result in view or, so that its work is not lost, from one that failed."""
    if draft := corrections.unfinished(recording):
        values = initial(draft.job, draft.job.lead) | {"remark": draft.remark}
    else:
        values = initial(result.job, result.lead)
    return CorrectionForm(result, initial=values | {"version": version})
