from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from webapp.operations.status import failures, probes, report
from webapp.people.accounts.gate import Ability, Request, public, requires


@public
@require_safe
def live(_: HttpRequest) -> HttpResponse:
    return JsonResponse({"live": True})


@public
@require_safe
def ready(_: HttpRequest) -> HttpResponse:
    parts = {part: probes.answers(part) for part in probes.PROBES}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


@requires(Ability.SEE_STATUS)
def page(request: Request) -> HttpResponse:
    found = report.gather()
    context = {
        "report": found,
        "problems": [*found.problems()],
        "failures": failures.newest(request.user),
        "failed": sum(queue.failed for queue in found.queues),
    }
    return render(request, "status/page.html", context)
