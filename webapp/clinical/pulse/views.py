from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from webapp.clinical.pulse import charts
from webapp.clinical.pulse.study import KIND
from webapp.ecg.recordings.models import Recording
from webapp.ecg.studies import services as studies
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action


@requires(Ability.SEE_CLINICAL)
def page(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    patient = recording.patient
    log.record_viewing(request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, pk)
    context: dict[str, object] = {"recording": recording, "patient": patient}
    if studies.is_due(KIND, recording):
        context["study"] = study = studies.current(KIND, recording, {})
        if study.state == study.State.DONE:
            context["charts"] = charts.for_page(study)
    with timezone.override(patient.site.zone):
        return render(request, "pulse/page.html", context)
