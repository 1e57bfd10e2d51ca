import time

import segno
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_otp.plugins.otp_totp.models import TOTPDevice

from webapp.people.accounts import authentication, shown_once, sign_in_policy
from webapp.people.accounts.factor import forms, services
from webapp.people.accounts.gate import Request, public, signed_in
from webapp.people.accounts.models import User
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.audit.models import Action

# In the session and not in a row, so that no other browser is ever shown the same key.
DRAFT = "accounts.factor_draft"


@public
def code(request: HttpRequest) -> HttpResponse:
    user = authentication.pending_user(request)
    if user is None or not sign_in_policy.has_factor(user):
        return _start_again(request)
    form = forms.CodeForm(user, request.POST or None)
    if not form.is_valid():
        return render(request, "factor/code.html", {"form": form})
    shown = form.cleaned_data["code"]
    then = authentication.complete_sign_in(request, user, shown)
    if shown == services.Shown.RECOVERY_CODE:
        left = user.recovery_codes.count()
        text = ngettext(
            "You have %d recovery code left. If your phone is lost, set up another under Account.",
            "You have %d recovery codes left. If your phone is lost, set up another under Account.",
            left,
        )
        messages.warning(request, text % left)
    return redirect(then)


@signed_in
@shown_once.guard("accounts:own")
def manage(request: Request) -> HttpResponse:
    user = request.user
    is_on, is_required = sign_in_policy.has_factor(user), sign_in_policy.requires_factor(user)
    form = forms.BothFactorsForm(request)
    if not form.is_valid():
        context = {"form": form, "is_on": is_on, "is_required": is_required}
        return render(request, "factor/manage.html", context)
    sign_ins.note_password(request)
    if "renew" in request.POST and is_on:
        return _show_codes(request, services.renew_recovery_codes(user), "accounts:own")
    if "turn_off" in request.POST and not is_required:
        services.remove(user, user, Action.TURNED_FACTOR_OFF, sign_ins.required(request))
        messages.success(request, _("The second factor is off."))
        return redirect("accounts:own")
    _begin_draft(request, user)
    return redirect("factor:set_up")


@public
@shown_once.guard("accounts:own")
def set_up(request: HttpRequest) -> HttpResponse:
    """For a user who has just proved themselves on `manage`, or who cannot sign in without."""
    here = sign_ins.current(request)
    user = here.user if here else authentication.pending_user(request)
    if user is None or (here is None and sign_in_policy.has_factor(user)):
        return _start_again(request)
    if (device := _draft(request, user)) is None:
        if here:
            return redirect("factor:manage")
        device = _begin_draft(request, user)
    form = forms.FirstCodeForm(device, request.POST or None)
    if not form.is_valid():
        key = services.in_groups(device.bin_key, " ")
        context = {"form": form, "key": key, "qr_code": _qr_code(device.config_url)}
        return render(request, "factor/set_up.html", context)
    del request.session[DRAFT]
    if (codes := services.turn_on(device, here)) is None:
        return _start_again(request)
    shown = services.Shown.CODE
    then = "accounts:own" if here else authentication.complete_sign_in(request, user, shown)
    return _show_codes(request, codes, then)


def _begin_draft(request: HttpRequest, user: User) -> TOTPDevice:
    device = services.draft(user)
    request.session[DRAFT] = {
        "key": device.key,
        "until": time.time() + authentication.LONGEST_WAIT_S,
    }
    return device


def _draft(request: HttpRequest, user: User) -> TOTPDevice | None:
    kept = request.session.get(DRAFT)
    return services.draft(user, kept["key"]) if kept and time.time() < kept["until"] else None


def _qr_code(text: str) -> SafeString:
    """Inline and with no style, as the content security policy needs. It holds only paths."""
    drawing = segno.make_qr(text).svg_inline(dark="#000", light="#fff", omitsize=True)
    return mark_safe(drawing)


def _show_codes(request: HttpRequest, codes: list[str], then: str) -> HttpResponse:
    context = {"codes": "\n".join(codes), "then": resolve_url(then)}
    return shown_once.render(request, "factor/recovery_codes.html", context)


def _start_again(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        return redirect("accounts:home")
    if authentication.PENDING_KEY in request.session:
        messages.warning(request, _("That sign-in can no longer be finished. Start again."))
    return redirect("accounts:sign_in")
