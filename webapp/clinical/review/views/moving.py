from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.clinical.review import services
from webapp.clinical.review.forms import MoveForm
from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import search
from webapp.people.patients.models import Patient

MOST_MATCHES = 10


@requires(Ability.CHANGE_CLINICAL)
def move(request: Request, pk: UUID) -> HttpResponse:
    """Search for the right person, then move. Both are posted, so no name is in an address."""
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    patient = recording.patient
    log.record_viewing(request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, pk)
    form = MoveForm(request.POST if "move" in request.POST else None)
    if form.is_valid():
        given = form.cleaned_data
        target = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, given["target"])
        try:
            services.move(request.user, pk, given["source"], target, given["reason"])
        except RefusedError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("The recording was moved, and both norms follow."))
            return redirect(recording)
    query = request.POST.get("query", "").strip()[:100]
    matches = _matches(request, patient, query) if query else []
    context = {
        "recording": recording,
        "patient": patient,
        "form": form,
        "query": query,
        "matches": matches[:MOST_MATCHES],
        "has_more": len(matches) > MOST_MATCHES,
    }
    with timezone.override(patient.site.zone):
        return render(request, "review/move.html", context)


def _matches(request: Request, owner: Patient, query: str) -> list[Patient]:
    everyone = permitted(Patient, request.user, Ability.CHANGE_CLINICAL)
    others = everyone.filter(is_synthetic=owner.is_synthetic).exclude(pk=owner.pk)
    found = list(search.matching(others, query).select_related("site")[: MOST_MATCHES + 1])
    for site_id in {patient.site_id for patient in found}:
        log.record_viewing(request.user, Action.LISTED_PATIENTS, site_id)
    return found
