"""An administrator sees counts, and nothing of any person or result."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from analysis import ALGORITHM_VERSION
from webapp.core.errors import RefusedError
from webapp.operations.reanalysis import services
from webapp.operations.reanalysis.models import Step
from webapp.operations.reanalysis.outdated import outdated_recordings
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.accounts.models import Site


@requires(Ability.MANAGE_USERS)
@require_safe
def page(request: Request, pk: UUID, template: str = "reanalysis/page.html") -> HttpResponse:
    site = fetch(Site, request.user, Ability.MANAGE_USERS, pk)
    with timezone.override(site.zone):
        context = {"site": site, "version": ALGORITHM_VERSION, **_counts(site)}
        return render(request, template, context)


@requires(Ability.MANAGE_USERS)
@require_POST
def start(request: Request, pk: UUID) -> HttpResponse:
    try:
        services.start(request.user, fetch(Site, request.user, Ability.MANAGE_USERS, pk))
    except RefusedError as refusal:
        messages.info(request, str(refusal))
    return redirect("reanalysis:page", pk)


@requires(Ability.MANAGE_USERS)
@require_POST
def stop(request: Request, pk: UUID) -> HttpResponse:
    services.stop(request.user, fetch(Site, request.user, Ability.MANAGE_USERS, pk))
    return redirect("reanalysis:page", pk)


def _counts(site: Site) -> dict[str, Any]:
    counts: dict[str, Any] = {}
    if run := site.reanalyses.first():
        counts = {"run": run} | run.steps.aggregate(
            finished=Count("pk", filter=~Q(state__in=Step.PENDING)),
            renewed=Count("job"),
            failed=Count("pk", filter=Q(state=Step.State.FAILED)),
        )
        if not run.ended_at:
            # A change of rule, or an undone withdrawal, can add to a run under way.
            return counts | {"is_running": True, "total": max(run.total, counts["finished"] + 1)}
    return counts | {"outdated": outdated_recordings(site).count()}
