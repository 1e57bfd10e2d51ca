"""The one request that an agent makes before it has a token."""

import json

from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from webapp.acquisition.recorders import pairing
from webapp.people.accounts.gate import public

MAX_BODY_BYTES = 1_024


@public
@csrf_exempt
@require_POST
def pair(request: HttpRequest) -> JsonResponse:
    if (code := _code(request)) is None:
        return _refusal(400, _("The request must be JSON with a “code”."))
    try:
        paired = pairing.redeem(code, request.META.get("REMOTE_ADDR", ""))
    except pairing.TooManyAttemptsError:
        advice = _("Too many wrong codes. Wait %(minutes)d minutes, then get a new one.")
        return _refusal(429, advice % {"minutes": pairing.LIFETIME.seconds // 60})
    if paired is None:
        advice = _("The code is wrong, used or expired. Get a new one from the Recorders page.")
        return _refusal(403, advice)
    recorder, token = paired
    return JsonResponse({"token": token, "name": recorder.name})


def _code(request: HttpRequest) -> str | None:
    # A web page can post another type to any address, and so could use up the attempts.
    if request.content_type != "application/json":
        return None
    try:
        code = json.loads(request.read(MAX_BODY_BYTES))["code"]
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
    return code if isinstance(code, str) else None


def _refusal(status: int, why: str) -> JsonResponse:
    return JsonResponse({"error": why}, status=status)
