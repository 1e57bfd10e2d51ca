from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.exchange.api.tokens import services
from webapp.exchange.api.tokens.forms import TokenForm
from webapp.people.accounts import shown_once
from webapp.people.accounts.gate import Ability, Request, requires, signed_in


@requires(Ability.SEE_CLINICAL)
@shown_once.guard("accounts:own")
def create(request: Request) -> HttpResponse:
    form = TokenForm(request)
    if not form.is_valid():
        return render(request, "api/new_token.html", {"form": form})
    name = form.cleaned_data["name"]
    context = {"name": name, "secret": services.issue(request.user, name)}
    return shown_once.render(request, "api/secret.html", context)


@signed_in
@require_POST
def revoke(request: Request, pk: UUID) -> HttpResponse:
    services.revoke(request.user, get_object_or_404(request.user.api_tokens, pk=pk))
    messages.success(request, _("The token is revoked."))
    return redirect("accounts:own")
