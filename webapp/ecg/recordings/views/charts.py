"""What the recording page fetches as its reader moves about."""

from bisect import bisect_left
from typing import Any
from uuid import UUID

from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render

from webapp.ecg.recordings import charts, episodes, families, sheet
from webapp.ecg.recordings.forms import ViewForm
from webapp.ecg.recordings.measures import REASONS
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.paper import MM_PER_MV
from webapp.ecg.recordings.results import read_cycles
from webapp.ecg.recordings.rhythms import BEAT_KINDS
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action

CYCLES_A_PAGE = 50


@requires(Ability.SEE_CLINICAL)
def overview(request: Request, pk: UUID) -> HttpResponse:
    return JsonResponse(charts.overview(_viewed(request, pk)))


@requires(Ability.SEE_CLINICAL)
def window(request: Request, pk: UUID, number: int) -> HttpResponse:
    result = _viewed(request, pk)
    if number >= len(result.report["windows"]):
        raise Http404
    return JsonResponse(charts.window(result, number))


@requires(Ability.SEE_CLINICAL)
def strip(request: Request, pk: UUID) -> HttpResponse:
    result, view = _viewed(request, pk), _view(request)
    return JsonResponse(charts.strip(result, view["at"] or 0, view["length"] or 10))


@requires(Ability.SEE_CLINICAL)
def sheet_page(request: Request, pk: UUID) -> HttpResponse:
    result, view = _viewed(request, pk), _view(request)
    if not result.lead_traces:
        raise BadRequest("This result has one lead, and so no sheet.")
    page = sheet.at(result, view["at"] or 0, view["layout"], view["gain"] or MM_PER_MV)
    return render(request, "recordings/_paper.html", page)


@requires(Ability.SEE_CLINICAL)
def rhythm(request: Request, pk: UUID) -> HttpResponse:
    return JsonResponse(charts.rhythm(_viewed(request, pk), _view(request)["at"] or 0))


@requires(Ability.SEE_CLINICAL)
def atypical(request: Request, pk: UUID) -> HttpResponse:
    """Return a page of the list: the one asked for, or the one that holds a given cycle."""
    cycles, view = read_cycles(_viewed(request, pk)), _view(request)
    indices = charts.atypical_indices(cycles, view["reason"])
    number: int | str | None = request.GET.get("page")
    if view["cycle"] is not None:
        number = bisect_left(indices, view["cycle"]) // CYCLES_A_PAGE + 1
    page = Paginator(indices, CYCLES_A_PAGE).get_page(number)
    rows = [
        (cycle, REASONS.get(cycle["reason"]), BEAT_KINDS[cycle["kind"]])
        for cycle in charts.describe(cycles, list(page))
    ]
    return render(request, "recordings/_atypical_rows.html", {"page": page, "rows": rows})


@requires(Ability.SEE_CLINICAL)
def episode_page(request: Request, pk: UUID) -> HttpResponse:
    kind = request.GET.get("kind", "")
    group = episodes.by_kind(_viewed(request, pk)).get(kind, episodes.Group(kind, []))
    context = {"group": group, "page": group.page(request.GET.get("page"))}
    return render(request, "recordings/_episode_rows.html", context)


@requires(Ability.SEE_CLINICAL)
def beat_families(request: Request, pk: UUID) -> HttpResponse:
    return render(request, "recordings/_families.html", families.for_page(_viewed(request, pk)))


def _viewed(request: Request, pk: UUID) -> Result:
    result = fetch(Result, request.user, Ability.SEE_CLINICAL, pk)
    recording = result.job.recording
    patient = recording.patient
    log.record_viewing(
        request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, recording.pk
    )
    return result


def _view(request: Request) -> dict[str, Any]:
    form = ViewForm(request.GET)
    if not form.is_valid():
        raise BadRequest
    return form.cleaned_data
