"""Signing in, whether by password, invitation, reset link or as the first account.

Until the second factor is given, the session names no user to Django. So nothing else has to
know about a half-finished sign-in: pages and sockets see an anonymous user.
"""

import time

from django.contrib import auth
from django.http import HttpRequest, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.crypto import constant_time_compare

from webapp.people.accounts import auditing, sign_in_policy
from webapp.people.accounts.models import User
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.audit.models import Action

PENDING_KEY = "accounts.waiting"
# Enough to install an authenticator app.
LONGEST_WAIT_S = 10 * 60


def begin_sign_in(
    request: HttpRequest, user: User, then: str = "accounts:home"
) -> HttpResponseRedirect:
    """After the first factor: ask for the second, or sign in if none is needed."""
    sign_ins.sign_out(request)
    request.session[PENDING_KEY] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": time.time() + LONGEST_WAIT_S,
        "then": then,
    }
    if sign_in_policy.has_factor(user):
        return redirect("factor:code")
    if sign_in_policy.requires_factor(user):
        return redirect("factor:set_up")
    return redirect(complete_sign_in(request, user, "password"))


def pending_user(request: HttpRequest) -> User | None:
    """Return the user who has yet to give the second factor."""
    state = request.session.get(PENDING_KEY)
    if not state or time.time() > state["until"]:
        return None
    user = User.objects.filter(pk=state["user"], is_active=True).first()
    if user and constant_time_compare(user.get_session_auth_hash(), state["password"]):
        return user
    return None


def complete_sign_in(request: HttpRequest, user: User, shown: str) -> str:
    """Sign the waiting user in, and return where they were going."""
    then: str = request.session.pop(PENDING_KEY)["then"]
    auditing.record(user, Action.SIGNED_IN, user, shown)
    auth.login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return then
