from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, path, re_path
from django.views.decorators.csrf import csrf_exempt
from django.views.generic import RedirectView

from webapp.exchange.api.v1 import reference
from webapp.exchange.api.v1.api import api
from webapp.exchange.api.v1.errors import ApiError, Code
from webapp.people.accounts.gate import public


def _by_token(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Ask for no session: `PersonalToken` stands before every operation."""

    @public
    @wraps(view)
    def answer(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        response = view(request, **arguments)
        if response.status_code != Code.METHOD_NOT_ALLOWED.status:
            return response
        # Ninja words this one itself, in plain text.
        refusal = ApiError(Code.METHOD_NOT_ALLOWED).response()
        refusal["Allow"] = response["Allow"]
        return refusal

    return answer


@public
@csrf_exempt
def unknown(request: HttpRequest) -> HttpResponseBase:
    return ApiError(Code.NOT_FOUND, "The API has no such address. None ends in a slash.").response()


app_name = "api"
urlpatterns = [
    path("", public(RedirectView.as_view(pattern_name="api:docs")), name="root"),
    path("docs", reference.page, name="docs"),
    path("openapi.json", reference.document, name="openapi"),
    *(
        path(str(each.pattern), _by_token(each.callback), name=each.name)
        for each in api.urls[0]
        if isinstance(each, URLPattern) and each.name != "api-root"
    ),
    re_path(r"^.", unknown, name="unknown"),
]
