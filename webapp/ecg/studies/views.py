from uuid import UUID

from django.http import HttpResponse, HttpResponseRedirect, JsonResponse
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from webapp.ecg.studies import services
from webapp.ecg.studies.models import Study
from webapp.people.accounts.gate import Ability, Request, fetch, requires


@requires(Ability.SEE_CLINICAL)
def state(request: Request, pk: UUID) -> HttpResponse:
    return JsonResponse(fetch(Study, request.user, Ability.SEE_CLINICAL, pk).status)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def retry(request: Request, pk: UUID) -> HttpResponse:
    services.retry(request.user, fetch(Study, request.user, Ability.CHANGE_CLINICAL, pk))
    page = request.POST.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(page, allowed_hosts=None)
    return HttpResponseRedirect(page if is_ours else reverse("accounts:home"))
