"""The one way in. A password, an invitation, a reset link and the first account all end here.

Until the second factor is given, the session names no user to Django. So nothing else has to
know about a half-finished sign-in: to pages and sockets it is a stranger's.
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

WAITING = "accounts.waiting"
# Enough to install an authenticator app.
LONGEST_WAIT_S = 10 * 60


def enter(request: HttpRequest, user: User, then: str = "accounts:home") -> HttpResponseRedirect:
    """Go on with a user who has shown their first factor."""
    sign_ins.leave(request)
    request.session[WAITING] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": time.time() + LONGEST_WAIT_S,
        "then": then,
    }
    if sign_in_policy.has_factor(user):
        return redirect("factor:code")
    if sign_in_policy.requires_factor(user):
        return redirect("factor:set_up")
    return redirect(admit(request, user, "password"))


def waiting(request: HttpRequest) -> User | None:
    """Return the user who owes only the second factor."""
    state = request.session.get(WAITING)
    if not state or time.time() > state["until"]:
        return None
    user = User.objects.filter(pk=state["user"], is_active=True).first()
    if user and constant_time_compare(user.get_session_auth_hash(), state["password"]):
        return user
    return None


def admit(request: HttpRequest, user: User, shown: str) -> str:
    """Sign the waiting user in, and return where they were going."""
    then: str = request.session.pop(WAITING)["then"]
    auditing.record(user, Action.SIGNED_IN, user, shown)
    auth.login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return then
