"""Finding the person, and confirming them."""

from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from webapp.core.errors import RefusedError
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.roster import search
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import fitness_records, services
from webapp.workplace.screening.recorder_choice import RecorderChoice

MOST_MATCHES = 8


@requires(Ability.SCREEN)
def station(request: Request) -> HttpResponse:
    if "X-Fragment" in request.headers:
        return render(request, "screening/_queue_fragment.html")
    query = request.POST.get("query", "").strip()[:100]
    matches = list(search.find(_on_roster(request), query)[: MOST_MATCHES + 1])
    if len(matches) == 1:
        return redirect("screening:person", matches[0].pk)
    for site_id in {employee.site_id for employee in matches}:
        log.record_viewing(request.user, Action.SEARCHED_STATION, site_id)
    context = {
        "query": query,
        "matches": matches[:MOST_MATCHES],
        "has_more": len(matches) > MOST_MATCHES,
        "has_roster": _on_roster(request).exists(),
    }
    return render(request, "screening/station.html", context)


@requires(Ability.SCREEN)
def person(request: Request, pk: UUID) -> HttpResponse:
    employee = get_object_or_404(_on_roster(request), pk=pk)
    if waiting := services.waiting_visit(employee):
        return redirect(waiting)
    choice = RecorderChoice(request, employee)
    if request.method == "POST":
        try:
            recorder = None if "without_ecg" in request.POST else choice.required()
            return choice.remember(redirect(services.begin(request.user, employee, recorder)))
        except RefusedError as error:
            messages.error(request, str(error))
    log.record_viewing(request.user, Action.VIEWED_SCREENING, employee.site_id, employee.patient_id)
    last = employee.screenings.exclude(latest=None).first()
    context: dict[str, object] = {"employee": employee, "choice": choice, "last": last}
    context["hold"] = fitness_records.of_person(employee.pk).now.hold
    return render(request, "screening/person.html", context)


def _on_roster(request: Request) -> QuerySet[Employee]:
    everyone = permitted(Employee, request.user, Ability.SCREEN).select_related("patient", "site")
    return everyone.filter(is_active=True, patient__is_archived=False)
