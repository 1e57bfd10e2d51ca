"""Who may do what. Whatever is not granted here is a 404.

A view declares the ability that it needs, and fetches rows through `permitted` or `fetch`,
which keep to the sites where the user has that ability.
"""

import logging
from collections.abc import Callable
from enum import StrEnum
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from webapp.people.accounts.models import STAFF_ROLES, Membership, Role, User

logger = logging.getLogger(__name__)

Row = TypeVar("Row", bound=Model)
View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class Ability(StrEnum):
    SEE_CLINICAL = "see_clinical"
    CHANGE_CLINICAL = "change_clinical"
    SCREEN = "screen"
    SEE_BOARD = "see_board"
    USE_SIMULATOR = "use_simulator"
    SELF_MONITOR = "self_monitor"
    READ_AUDIT = "read_audit"
    MANAGE_RECORDERS = "manage_recorders"
    MANAGE_USERS = "manage_users"
    SEE_STATUS = "see_status"


GRANTS: dict[Ability, set[Role]] = {
    Ability.SEE_CLINICAL: {Role.CLINICIAN},
    Ability.CHANGE_CLINICAL: {Role.CLINICIAN},
    Ability.SCREEN: {Role.SCREENER, Role.CLINICIAN},
    Ability.SEE_BOARD: {Role.SUPERVISOR, Role.SCREENER, Role.CLINICIAN},
    Ability.SELF_MONITOR: {Role.PATIENT},
    Ability.USE_SIMULATOR: set(STAFF_ROLES),
    Ability.READ_AUDIT: {Role.ADMINISTRATOR},
    Ability.MANAGE_RECORDERS: {Role.ADMINISTRATOR},
    Ability.MANAGE_USERS: {Role.ADMINISTRATOR},
    Ability.SEE_STATUS: {Role.ADMINISTRATOR},
}


class Request(HttpRequest):
    """A request that the gate has let through to a view that is not public."""

    user: User


def abilities(user: User | AnonymousUser) -> set[Ability]:
    """Return what the user may do at one site or more."""
    if not isinstance(user, User) or not user.is_active:
        return set()
    roles = set(user.memberships.values_list("role", flat=True))
    return {ability for ability, granted in GRANTS.items() if granted & roles}


def permitted(model: type[Row], user: User, ability: Ability) -> QuerySet[Row]:
    """Return the rows open to the user. A model that names no SITE_PATH has none."""
    rows = model._default_manager.all()
    site_path = getattr(model, "SITE_PATH", None)
    if site_path is None or not user.is_active:
        return rows.none()
    sites = Membership.objects.filter(user=user, role__in=GRANTS[ability]).values("site")
    return rows.filter(**{f"{site_path}__in": sites})


def fetch(model: type[Row], user: User, ability: Ability, pk: object) -> Row:
    return get_object_or_404(permitted(model, user, ability), pk=pk)


def public(view: View) -> View:
    return _declare(view, _anyone)


def is_public(view: Any) -> bool:
    return getattr(view, "admits", None) is _anyone


def _anyone(user: User | AnonymousUser) -> bool:
    return True


def signed_in(view: View) -> View:
    return _declare(view, lambda user: user.is_authenticated)


def requires(ability: Ability) -> Callable[[View], View]:
    return lambda view: _declare(view, lambda user: ability in abilities(user))


def _declare(view: View, admits: Callable[[User | AnonymousUser], bool]) -> View:
    view.admits = admits  # type: ignore[attr-defined]
    return view


class GateMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponseBase | None:
        if hasattr(view, "admits") and view.admits(request.user):
            return None
        if request.user.is_anonymous:
            return redirect_to_login(request.path)
        name = request.resolver_match and request.resolver_match.view_name
        logger.warning("User %s was refused the view %s.", request.user.pk, name)
        raise Http404

    def process_response(self, _: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        # Clinic computers are shared: no page may outlive the session in a browser's cache.
        add_never_cache_headers(response)
        return response


def abilities_context(request: HttpRequest) -> dict[str, Any]:
    """Let a template ask `{% if can.read_audit %}`."""
    return {"can": SimpleLazyObject(lambda: dict.fromkeys(abilities(request.user), True))}
