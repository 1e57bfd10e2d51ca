"""Reloading a page that shows a new token, link or code makes no other.

Such a page answers a post with no redirect, because the secret would have to be stored to survive
one. So a reload posts again. The form carries a random number, from `{% shown_once %}`, and a
number that has made a secret makes no second one. A post with no number comes from a program.
"""

from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any, cast
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.people.accounts.gate import View
from webapp.people.accounts.models import UsedForm

FIELD = "form_number"


class SecretResponse(HttpResponse):
    """Tells the guard that a secret was made."""


def render(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    return SecretResponse(render_to_string(template, context, request))


def guard(back: str) -> Callable[[View], View]:
    """For a view that ends in `render`. A repeat goes to the view `back`, with its arguments."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
            number = _number(request)
            if number and not _use(number):
                text = _(
                    "Nothing new was made, because this form was sent before. What it made then "
                    "is unchanged, and is not shown again. If you did not keep it, make another."
                )
                messages.warning(request, text)
                return HttpResponseRedirect(reverse(back, kwargs=kwargs))
            has_secret = False
            try:
                response = view(request, **kwargs)
                has_secret = isinstance(response, SecretResponse)
                return response
            finally:
                if number and not has_secret:
                    UsedForm.objects.filter(pk=number).delete()

        return cast(View, guarded)

    return decorate


def _number(request: HttpRequest) -> UUID | None:
    try:
        return UUID(request.POST.get(FIELD, ""))
    except ValueError:
        return None


def _use(number: UUID) -> bool:
    # An older form is refused anyway: its CSRF token ended with its sign-in.
    longest = timedelta(seconds=settings.SESSION_COOKIE_AGE)
    UsedForm.objects.filter(at__lt=timezone.now() - longest).delete()
    return UsedForm.objects.get_or_create(pk=number)[1]
