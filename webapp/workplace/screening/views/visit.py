"""One visit, from the recording to the decision."""

from dataclasses import replace
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.acquisition.live import services as live
from webapp.core import stale_forms
from webapp.core.errors import RefusedError
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit.models import Action
from webapp.workplace.screening import entries, fitness_records, services, visits
from webapp.workplace.screening.fitness import Event
from webapp.workplace.screening.forms import ChecksForm
from webapp.workplace.screening.models import Entry, Kind, Screening
from webapp.workplace.screening.recorder_choice import RecorderChoice


@requires(Ability.SCREEN)
def visit(request: Request, pk: UUID) -> HttpResponse:
    """A post keeps each valid check, and decides only if it names a decision."""
    screening = fetch(Screening, request.user, Ability.SCREEN, pk)
    services.audit(request.user, Action.VIEWED_SCREENING, screening)
    is_fragment = "X-Fragment" in request.headers
    decision, refusal = request.POST.get("decision"), ""
    reason = request.POST.get("reason", "").replace("\0", "")[:1000]
    with stale_forms.locked(request, screening.employee):
        screening = fetch(Screening, request.user, Ability.SCREEN, pk)
        form = _checks(request, screening)
        stale = stale_forms.check(request, form)
        is_kept = form.is_bound and not any(change.would_be_replaced for change in stale.changes)
        try:
            if is_kept:
                services.keep_checks(request.user, screening, form.vitals())
            if decision and form.is_valid() and not stale.changes:
                seen = request.POST.get("seen", "")
                entries.decide(request.user, screening, decision, reason, seen=seen)
                return redirect(screening)
        except RefusedError as error:
            refusal = str(error)
        screening.refresh_from_db()
    context = {"screening": screening, "employee": screening.employee, "refusal": refusal}
    if screening.latest:
        page = "screening/_decision.html" if is_fragment else "screening/decided.html"
        return render(request, page, context | _decided(screening.latest))
    state = visits.read(screening)
    if state.open_session and not is_fragment:
        context["session"] = state.open_session
        return render(request, "screening/recording.html", context)
    kept = stale_forms.check(request, _checks(request, screening)).opened_with
    more = {"visit": state, "form": form, "stale": replace(stale, opened_with=kept)}
    more |= {"reason": reason, "choice": RecorderChoice(request, screening.employee)}
    more["is_kept"] = is_kept and not decision
    page = "screening/_suggestion.html" if is_fragment else "screening/visit.html"
    return render(request, page, context | more)


def _checks(request: Request, screening: Screening) -> ChecksForm:
    stored = vars(visits.vitals_of(screening))
    return ChecksForm(request.POST or None, initial=stored, is_draft="decision" not in request.POST)


def _decided(entry: Entry) -> dict[str, object]:
    employee = entry.screening.employee
    record = fitness_records.of_person(employee.pk)
    is_overruled = record.overrules(Event.of(entry), entry.occurred_at)
    answers = Entry.objects.filter(screening__employee=employee, kind=Kind.OUTCOME, at__gt=entry.at)
    answer = answers.order_by("at").first() if is_overruled else None
    return {
        "entry": entry,
        "hold": record.now.hold,
        "is_overruled": is_overruled,
        "answer": answer and answer.screening.latest,
    }


@requires(Ability.SCREEN)
@require_POST
def record(request: Request, pk: UUID) -> HttpResponse:
    screening = fetch(Screening, request.user, Ability.SCREEN, pk)
    choice = RecorderChoice(request, screening.employee)
    try:
        services.record(request.user, screening, choice.required())
    except RefusedError as error:
        messages.error(request, str(error))
    return choice.remember(redirect(screening))


@requires(Ability.SCREEN)
@require_POST
def stop(request: Request, pk: UUID) -> HttpResponse:
    screening = fetch(Screening, request.user, Ability.SCREEN, pk)
    if session := visits.read(screening).open_session:
        live.stop(request.user, session)
    return redirect(screening)


@requires(Ability.SCREEN)
@require_POST
def cancel(request: Request, pk: UUID) -> HttpResponse:
    screening = fetch(Screening, request.user, Ability.SCREEN, pk)
    try:
        if services.cancel(request.user, screening):
            kept = _("The visit is cancelled. Its ECG has gone to a clinician, who can move it.")
            messages.success(request, kept)
    except RefusedError as error:
        messages.error(request, str(error))
        return redirect(screening)
    return redirect("screening:station")
