"""Entries that follow a decision: a correction, and a clinician's answer to a referral."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from webapp.core.errors import RefusedError
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit.models import Action
from webapp.workplace.screening import entries, referrals, services, visits
from webapp.workplace.screening.forms import ChecksForm, RulingForm
from webapp.workplace.screening.models import OUTCOMES, Entry


@requires(Ability.SCREEN)
def correct(request: Request, pk: UUID) -> HttpResponse:
    entry = fetch(Entry, request.user, Ability.SCREEN, pk)
    choices = entries.correctable_to(request.user, entry)
    form = RulingForm(request.POST or None, choices, initial={"decision": entry.decision})
    checks = ChecksForm(request.POST or None, initial=vars(visits.vitals_of(entry)))
    more = {"form": form, "checks": checks, "may_correct": bool(choices)}
    if form.is_valid() and checks.is_valid():
        seen = request.POST.get("seen", "")
        try:
            entries.correct(
                request.user, entry, vitals=checks.vitals(), seen=seen, **form.cleaned_data
            )
        except entries.GraverSuggestionError as error:
            return _show(request, "screening/correct.html", entry, more | {"visit": error.visit})
        except RefusedError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("The correction is in the journal."))
            return redirect(entry.screening)
    return _show(request, "screening/correct.html", entry, more)


@requires(Ability.CHANGE_CLINICAL)
def referral(request: Request, pk: UUID) -> HttpResponse:
    """Any of a person's entries leads to their referral. An answer is posted to its last."""
    entry = fetch(Entry, request.user, Ability.CHANGE_CLINICAL, pk)
    form = RulingForm(request.POST or None, OUTCOMES)
    if form.is_valid():
        try:
            entries.answer(request.user, entry, **form.cleaned_data)
        except RefusedError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("The outcome has gone to the station."))
            return redirect("review:worklist")
    employee = entry.screening.employee
    if found := referrals.of_person(employee.pk):
        since = employee.screenings.filter(started_at__gte=found.began_at).reverse()
    elif form.is_bound:
        since = employee.screenings.exclude(latest=None)[:1]
    else:
        return redirect(entry.screening)
    shown = [(visit, visit.entries.all(), visits.recordings(visit)) for visit in since]
    more: dict[str, object] = {"form": form, "referral": found, "visits": shown}
    return _show(request, "screening/referral.html", entry, more)


def _show(request: Request, page: str, entry: Entry, more: dict[str, object]) -> HttpResponse:
    screening = entry.screening
    services.audit(request.user, Action.VIEWED_SCREENING, screening)
    context = {"entry": entry, "screening": screening, "employee": screening.employee}
    return render(request, page, context | more)
