from datetime import timedelta
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from webapp.people.accounts.gate import is_public
from webapp.people.accounts.models import User
from webapp.people.accounts.sign_ins import services

# Activity is noted no more often, so that reading does not take the database's write lock.
ACTIVITY_PRECISION = timedelta(seconds=30)
WALL_BOARD_VIEWS = ("journal:board", "journal:history")


class SignInMiddleware(MiddlewareMixin):
    """Stands in for Django's AuthenticationMiddleware, which would honour any session."""

    def process_request(self, request: HttpRequest) -> None:
        request.user = SimpleLazyObject(lambda: _user(request))  # type: ignore[assignment]

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponseBase | None:
        if is_public(view) or (sign_in := services.current(request)) is None:
            return None
        assert request.resolver_match
        if sign_in.is_wall_board and request.resolver_match.view_name not in WALL_BOARD_VIEWS:
            return redirect("journal:board")
        if _is_user_activity(request) and timezone.now() - sign_in.active_at > ACTIVITY_PRECISION:
            services.note_activity(sign_in)
        return None


def sign_in_context(request: HttpRequest) -> dict[str, Any]:
    return {"sign_in": lambda: services.current(request)}


def _user(request: HttpRequest) -> User | AnonymousUser:
    sign_in = services.current(request)
    return sign_in.user if sign_in else AnonymousUser()


def _is_user_activity(request: HttpRequest) -> bool:
    """Tell a page that a person opened from one that polls, or reloads itself."""
    headers = request.headers
    if "Sec-Fetch-Mode" in headers:
        return "Sec-Fetch-User" in headers
    # Without TLS a browser sends no Sec-Fetch headers.
    is_reload = request.method == "GET" and "Cache-Control" in headers
    return "X-Fragment" not in headers and not is_reload
