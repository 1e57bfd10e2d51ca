from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from webapp.core import socket_events
from webapp.people.accounts import auditing, sign_in_policy
from webapp.people.accounts.models import SignIn, Site, User
from webapp.people.accounts.sign_ins import browsers
from webapp.people.audit.models import Action

WALL_BOARD_LIFETIME = timedelta(days=30)
_REMEMBERED = "_sign_in"


def start(request: HttpRequest, user: User, **_: Any) -> None:
    now = timezone.now()
    # Sessions hold unsigned texts, so those that have lapsed are not left lying.
    _delete(SignIn.objects.filter(expires_at__lte=now))
    request.session.clear_expired()
    request.session.save()
    sign_in, _is_new = SignIn.objects.update_or_create(
        session_key=request.session.session_key,
        defaults={
            "user": user,
            "browser": browsers.describe(request.headers.get("User-Agent", "")),
            "address": request.META.get("REMOTE_ADDR", "")[:64],
            "expires_at": _expiry(user, started_at=now),
        },
    )
    setattr(request, _REMEMBERED, sign_in)


def current(request: HttpRequest) -> SignIn | None:
    """Return the request's sign-in if it still holds. Pages and sockets both ask here."""
    if not hasattr(request, _REMEMBERED):
        setattr(request, _REMEMBERED, _look_up(request))
    found: SignIn | None = getattr(request, _REMEMBERED)
    return found


def required(request: HttpRequest) -> SignIn:
    """For a view that the gate opens to signed-in users only."""
    sign_in = current(request)
    assert sign_in
    return sign_in


def in_force(user: User) -> QuerySet[SignIn]:
    return user.sign_ins.filter(expires_at__gt=timezone.now())


def latest_end(sign_in: SignIn) -> datetime:
    """Return the moment at which it ends however busy its user is."""
    if sign_in.is_wall_board:
        return sign_in.expires_at
    return sign_in.started_at + timedelta(seconds=settings.SESSION_COOKIE_AGE)


def note_activity(sign_in: SignIn) -> None:
    if not sign_in.is_wall_board:
        expires_at = _expiry(sign_in.user, sign_in.started_at)
        _update(sign_in, active_at=timezone.now(), expires_at=expires_at)


def note_password(request: HttpRequest) -> None:
    """The user has given or changed their password, which earns the session a new key."""
    sign_in = required(request)
    auth.update_session_auth_hash(request, sign_in.user)
    _update(sign_in, session_key=request.session.session_key, password_given_at=timezone.now())


@transaction.atomic
def make_wall_board(request: HttpRequest) -> None:
    sign_in = required(request)
    _update(sign_in, is_wall_board=True, expires_at=timezone.now() + WALL_BOARD_LIFETIME)
    request.session.set_expiry(sign_in.expires_at)
    auditing.record(sign_in.user, Action.STARTED_WALL_BOARD, sign_in.user)
    socket_events.send(sign_in.user.group)


def sign_out(request: HttpRequest) -> None:
    """Sign this browser out."""
    if sign_in := current(request):
        end(sign_in.user, SignIn.objects.filter(pk=sign_in.pk))
    auth.logout(request)
    setattr(request, _REMEMBERED, None)


def end(user: User, sign_ins: QuerySet[SignIn] | None = None) -> None:
    """End these sign-ins of the user's, or else all, and close their sockets."""
    _delete(user.sign_ins.all() if sign_ins is None else sign_ins)
    socket_events.send(user.group)


@transaction.atomic
def end_by_hand(actor: User, user: User, sign_ins: QuerySet[SignIn] | None = None) -> None:
    end(user, sign_ins)
    auditing.record(actor, Action.ENDED_SIGN_INS, user)


def end_others(sign_in: SignIn) -> None:
    end(sign_in.user, sign_in.user.sign_ins.exclude(pk=sign_in.pk))


def apply_rules(site: Site) -> None:
    """Make a site's new rules count for those who are signed in already."""
    concerned = SignIn.objects.filter(user__in=site.memberships.values("user"))
    idle_end = timezone.now() + timedelta(minutes=site.idle_minutes)
    concerned.filter(is_wall_board=False, expires_at__gt=idle_end).update(expires_at=idle_end)
    for user in User.objects.filter(pk__in=concerned.values("user")):
        if sign_in_policy.lacks_required_factor(user):
            end(user)
        elif not site.allows_wall_board:
            _delete(user.sign_ins.filter(is_wall_board=True))


def _look_up(request: HttpRequest) -> SignIn | None:
    if not isinstance(user := auth.get_user(request), User):
        return None
    sign_in = in_force(user).filter(session_key=request.session.session_key).first()
    if (
        sign_in is None
        or sign_in_policy.lacks_required_factor(user)
        or (sign_in.is_wall_board and not sign_in_policy.allows_wall_board(user))
    ):
        _delete(user.sign_ins.filter(session_key=request.session.session_key))
        request.session.flush()
        return None
    return sign_in


def _expiry(user: User, started_at: datetime) -> datetime:
    longest = timedelta(seconds=settings.SESSION_COOKIE_AGE)
    return min(timezone.now() + sign_in_policy.idle_limit(user), started_at + longest)


def _update(sign_in: SignIn, **values: Any) -> None:
    # Not save(), which would bring back a row that another request has just ended.
    SignIn.objects.filter(pk=sign_in.pk).update(**values)
    vars(sign_in).update(values)


def _delete(sign_ins: QuerySet[SignIn]) -> None:
    Session.objects.filter(pk__in=sign_ins.values("session_key")).delete()
    sign_ins.delete()
