import math
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from analysis.many_leads.selection import DEPTH_MS, stretch_at
from webapp.clinical.leads import charts
from webapp.clinical.leads.forms import ViewForm
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.sheet_layout import SHEET_S
from webapp.ecg.studies import services as studies
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action


@requires(Ability.SEE_CLINICAL)
def page(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    if not recording.has_many_leads:
        raise Http404
    patient, form = recording.patient, ViewForm(request.GET)
    log.record_viewing(request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, pk)
    asked_s, depth_ms = form.chosen()
    start_s, end_s = stretch_s = stretch_at(asked_s, recording.duration_s)
    at_s = int(max(start_s, min(asked_s, math.ceil(end_s - SHEET_S))))

    # Defaults are left out, to match the study that followed the result.
    parameters = {"time_s": start_s} if start_s else {}
    if depth_ms != DEPTH_MS:
        parameters["depth_ms"] = depth_ms
    study = studies.current("many_leads", recording, parameters)
    context = {
        "recording": recording,
        "patient": patient,
        "study": study,
        # A result of several leads has the sheet and each lead's portrait on its own page.
        "shows_leads": not (recording.result and recording.result.lead_traces),
        "form": form if form.errors else ViewForm(initial={"at": at_s, "depth_ms": depth_ms}),
        "depth_ms": depth_ms,
        "stretch_s": stretch_s,
        "sheet_s": (at_s, min(at_s + SHEET_S, end_s)),
        "earlier_s": max(0, at_s - SHEET_S) if at_s else None,
        "later_s": at_s + SHEET_S if at_s + SHEET_S < recording.duration_s else None,
    }
    if study.is_done:
        context |= charts.for_page(study, recording.result, stretch_s, at_s)
    with timezone.override(patient.site.zone):
        return render(request, "leads/page.html", context)
