"""What a request gets when it fails. An outage's page needs no database."""

import sys

from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views import defaults

from webapp.core import outages
from webapp.core.outages import Outage
from webapp.exchange.api.v1.errors import CODE_FOR_OUTAGE, ApiError, Code

WORDING = {
    Outage.DISK: (
        _("The server’s disk is full"),
        _("What you just sent was not saved. Keep it, and ask your administrator to make room."),
    ),
    # A commit can succeed and its answer be lost, so "nothing was saved" could be untrue.
    Outage.DATABASE: (
        _("The database is not answering"),
        _(
            "What you just sent was not confirmed, so take it as not saved and keep it. "
            "Try again in a minute, and tell your administrator if this goes on."
        ),
    ),
}


def server_error(request: HttpRequest) -> HttpResponse:
    outage = outages.find_cause(sys.exception())
    code = CODE_FOR_OUTAGE[outage] if outage else Code.SERVER_ERROR
    if request.path.startswith(reverse("api:root")):
        return ApiError(code).response()
    if outage is None:
        return defaults.server_error(request)
    cause, advice = WORDING[outage]
    if "X-Fragment" in request.headers:
        return JsonResponse({"outage": f"{cause}. {advice}"}, status=code.status)
    context = {"cause": cause, "advice": advice, "is_reading": request.method == "GET"}
    return HttpResponse(render_to_string("outage.html", context), status=code.status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Django blames the request when its session cannot be written.
    if outages.find_cause(exception):
        return server_error(request)
    return defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django renders it in a spare thread, whose connection would stay open and go stale."""
    was_connected = connection.connection is not None
    try:
        return defaults.page_not_found(request, exception)
    finally:
        if not was_connected:
            connection.close()
