from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.core.errors import StaleError
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.roster import plan, services
from webapp.workplace.roster.forms import UploadForm
from webapp.workplace.roster.models import Draft, RefusedRow
from webapp.workplace.roster.plan import Outcome, Plan
from webapp.workplace.roster.preview import Preview
from webapp.workplace.roster.reading import limits
from webapp.workplace.roster.reading.headings import Column

PAGE_SIZE = 100


@requires(Ability.SCREEN)
def upload(request: Request) -> HttpResponse:
    sites = permitted(Site, request.user, Ability.SCREEN)
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(*posted, sites=sites)
    if form.is_valid():
        try:
            draft = services.start_import(request.user, form.chosen_site, form.cleaned_data["file"])
            return redirect("roster:preview", draft.pk)
        except limits.FileError as error:
            form.add_error("file", str(error))
    return render(request, "roster/upload.html", {"form": form, "limits": limits})


@requires(Ability.SCREEN)
def preview(request: Request, pk: UUID) -> HttpResponse:
    services.forget_old_drafts()
    if (refused := _refused(request, pk)).exists():
        return redirect("roster:preview", pk) if request.POST else _show_refused(request, refused)
    draft = _draft(request, pk)
    reading = Preview(draft, request.POST)
    context = {"draft": draft, "reading": reading, "meanings": Column.choices}
    if (people := reading.people()) is None:
        return render(request, "roster/preview.html", context)
    if fingerprint := request.POST.get("confirm"):
        try:
            done = services.finish_import(request.user, draft, people, fingerprint)
        except StaleError:
            context["is_stale"] = True
        else:
            summary = _("Imported: {added} added, {changed} changed, {refused} refused.")
            counts = {outcome.value: f"{done.counts[outcome]:,}" for outcome in Outcome}
            messages.success(request, summary.format(**counts))
            has_refused = done.counts[Outcome.REFUSED]
            return redirect("roster:preview", pk) if has_refused else redirect("roster:list")
    log.record_viewing(request.user, Action.LISTED_ROSTER, draft.site_id)
    context |= _rows(plan.work_out(draft.site, people), request.POST.get("page"))
    return render(request, "roster/preview.html", context)


@requires(Ability.SCREEN)
@require_POST
def cancel(request: Request, pk: UUID) -> HttpResponse:
    (_refused(request, pk) or _draft(request, pk)).delete()
    return redirect("roster:list")


def _draft(request: Request, pk: UUID) -> Draft:
    return get_object_or_404(permitted(Draft, request.user, Ability.SCREEN), pk=pk)


def _refused(request: Request, pk: UUID) -> QuerySet[RefusedRow]:
    return permitted(RefusedRow, request.user, Ability.SCREEN).filter(import_id=pk)


def _show_refused(request: Request, rows: QuerySet[RefusedRow]) -> HttpResponse:
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    first = page[0]
    log.record_viewing(request.user, Action.LISTED_ROSTER, first.site_id)
    context = {"page": page, "first": first, "until": first.imported_at + services.REFUSED_ROW_LIFE}
    with timezone.override(first.site.zone):
        return render(request, "roster/refused.html", context)


def _rows(proposed: Plan, page: str | None) -> dict[str, Any]:
    """What needs a look comes first: refusals, changes, and then patients who are already here."""
    order, counts = list(Outcome), proposed.counts
    steps = sorted(proposed.steps, key=lambda step: (order.index(step.outcome), not step.note))
    return {
        "plan": proposed,
        "counts": [(outcome, counts[outcome]) for outcome in Outcome],
        "to_write": counts[Outcome.ADDED] + counts[Outcome.CHANGED],
        "page": Paginator(steps, PAGE_SIZE).get_page(page),
    }
