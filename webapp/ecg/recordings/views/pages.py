from typing import Any
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from webapp.ecg.recordings import (
    charts,
    corrections,
    differences,
    each_lead,
    episodes,
    measures,
    recent_beta_t,
    revision_forms,
    rhythms,
    services,
    sheet,
)
from webapp.ecg.recordings.listing import listing
from webapp.ecg.recordings.models import Recording, Result
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action


@requires(Ability.SEE_CLINICAL)
def detail(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    return _page(request, recording, recording.result)


@requires(Ability.SEE_CLINICAL)
def any_result(request: Request, pk: UUID) -> HttpResponse:
    """Show a result that may not be the present one: the automatic, or an earlier correction."""
    result = fetch(Result, request.user, Ability.SEE_CLINICAL, pk)
    recording = result.job.recording
    if recording.job_id == result.job_id:
        return redirect(recording)
    return _page(request, recording, result)


@requires(Ability.SEE_CLINICAL)
def state(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    correction = corrections.unfinished(recording)
    job = correction.job if correction else recording.job
    assert job is not None
    return JsonResponse(job.status)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def retry(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.CHANGE_CLINICAL, pk)
    services.retry(request.user, recording)
    return redirect(recording)


def result_context(recording: Recording, result: Result) -> dict[str, Any]:
    automatic = result.job.automatic.result if result.job.automatic else result
    steps = differences.steps(recording)
    return {
        "recording": recording,
        "patient": recording.patient,
        "result": result,
        "report": result.report,
        **measures.for_page(result.report),
        "is_shown": recording.job_id == result.job_id,
        "automatic": automatic,
        "differences": differences.table(automatic, result) if result.is_corrected else [],
        "steps": steps,
        "unfinished": corrections.unfinished(recording) if steps else None,
        "version": corrections.version(recording),
    }


def _page(request: Request, recording: Recording, result: Result | None) -> HttpResponse:
    patient = recording.patient
    log.record_viewing(
        request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, recording.pk
    )
    with timezone.override(patient.site.zone):
        context = _revision_context(recording)
        if result is None:
            context |= {"recording": recording, "patient": patient}
            return render(request, "recordings/waiting.html", context)
        context |= result_context(recording, result) | _verdict_context(recording, result)
        context |= _rhythm_context(result)
        if result.lead_traces:
            context |= sheet.for_page(result) | each_lead.for_page(result)
        return render(request, "recordings/result.html", context)


def _verdict_context(recording: Recording, result: Result) -> dict[str, Any]:
    """The person's norm is held against the present result only."""
    present = recording.assessment if recording.job_id == result.job_id else None
    judged = present or result.assessed_against(None)
    return {
        "judged": judged,
        "findings": listing(result, judged.findings, judged.notes),
        "recent": recent_beta_t.up_to(recording, result),
    }


def _rhythm_context(result: Result) -> dict[str, Any]:
    return {
        "rhythm": rhythms.line(result),
        "why_no_pr": rhythms.why_no_pr_or_variability(result),
        "episode_groups": list(episodes.by_kind(result).values()),
        "plots_are_partial": result.cycle_count > charts.MOST_INTERVALS + 1,
    }


def _revision_context(recording: Recording) -> dict[str, Any]:
    revisions = recording.revisions.select_related("author")
    automatic = Result.objects.filter(job__recording=recording, job__automatic=None)
    present = corrections.automatic_job(recording)
    earlier = automatic.exclude(job=present).defer("report").order_by("-created_at")
    return {
        "revisions": [(each, list(revision_forms.in_words(each))) for each in revisions],
        "earlier_results": earlier,
    }
