"""Asking for the password again, so that a browser left open cannot take an account over."""

from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any, cast

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts import auditing
from webapp.people.accounts.gate import Request, View
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.audit.models import Action

# An administrator who adds ten users is asked once.
RECENT = timedelta(minutes=10)


def check_password(request: Request, password: str) -> None:
    """Wrong passwords count towards the lockout, or this form would allow unlimited guesses."""
    if authenticate(request, username=request.user.username, password=password) is None:
        auditing.record_attempt(request.user, Action.GAVE_WRONG_PASSWORD)
        raise forms.ValidationError(_("The password is wrong."))


class PasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: Request) -> None:
        super().__init__(request.POST or None)
        self.request = request

    def clean_password(self) -> None:
        check_password(self.request, self.cleaned_data["password"])


def requires_recent_password(view: View) -> View:
    """Redirect to the page that asks for the password, unless it was given a moment ago."""

    @wraps(view)
    def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if timezone.now() - sign_ins.required(request).password_given_at < RECENT:
            return cast(Callable[..., HttpResponseBase], view)(request, *args, **kwargs)
        # A posted form cannot be repeated, so the way back is to its page.
        is_get = request.method == "GET"
        back = request.get_full_path() if is_get else request.headers.get("Referer", "")
        return redirect_to_login(back, reverse("accounts:confirm"))

    return cast(View, guarded)
