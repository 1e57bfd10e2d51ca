from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.operations.examples import services
from webapp.people.accounts.gate import Ability, Request, permitted, requires
from webapp.people.accounts.models import Site


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def load(request: Request) -> HttpResponse:
    services.load(request.user, permitted(Site, request.user, Ability.CHANGE_CLINICAL)[0])
    return redirect("patients:list")


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def remove(request: Request) -> HttpResponse:
    services.remove(request.user, permitted(Site, request.user, Ability.CHANGE_CLINICAL))
    messages.success(request, _("The example data was removed."))
    return redirect("patients:list")
