from typing import cast

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.people.accounts import authentication, services, sign_in_policy
from webapp.people.accounts.forms import (
    ChoosePasswordForm,
    FirstAccountForm,
    NewPasswordForm,
    SignInForm,
)
from webapp.people.accounts.gate import Ability, Request, abilities, public, signed_in
from webapp.people.accounts.links import Link
from webapp.people.accounts.mail import sending
from webapp.people.accounts.models import STAFF_ROLES, User
from webapp.people.accounts.reauthentication import PasswordForm
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.accounts.staff import services as staff

# The first of these that a user is able to open is their home page.
HOMES = {
    Ability.SEE_CLINICAL: "review:worklist",
    Ability.SCREEN: "screening:station",
    Ability.MANAGE_RECORDERS: "recorders:list",
    Ability.SELF_MONITOR: "home:today",
    Ability.SEE_BOARD: "journal:board",
}


@public
@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    sign_ins.sign_out(request)
    return redirect("accounts:sign_in")


@public
def sign_in(request: HttpRequest) -> HttpResponse:
    if not User.objects.exists():
        return render(request, "accounts/not_set_up.html")
    form = SignInForm(request, request.POST or None)
    if form.is_valid():
        return authentication.begin_sign_in(request, form.get_user(), _next(request))
    return render(request, "accounts/sign_in.html", {"form": form, "next": _next(request)})


@signed_in
def confirm(request: Request) -> HttpResponse:
    form = PasswordForm(request)
    if not form.is_valid():
        return render(request, "accounts/confirm.html", {"form": form})
    sign_ins.note_password(request)
    return redirect(_next(request))


@public
def choose_password(request: HttpRequest, pk: int, token: str, link: Link) -> HttpResponse:
    if user := link.user_for(pk, token):
        if user.is_placeholder:
            return _join(request, user, token)
        form = ChoosePasswordForm(user, request.POST or None)
        if not form.is_valid():
            return render(request, "accounts/welcome.html", {"form": form, "member": user})
        if user := services.choose_password(link, pk, token, form.cleaned_data["new_password1"]):
            return authentication.begin_sign_in(request, user)
    return render(request, "accounts/dead_link.html")


@public
def setup(request: HttpRequest, token: str) -> HttpResponse:
    expected = services.first_account_path()
    if expected is None:
        return redirect("accounts:home")
    if not constant_time_compare(request.path, expected):
        raise Http404
    form = FirstAccountForm(request.POST or None)
    if not form.is_valid():
        return render(request, "accounts/setup.html", {"form": form})
    user = form.save(commit=False)
    try:
        services.create_first_account(user, form.site())
    except services.AlreadySetUpError:
        return redirect("accounts:sign_in")
    return authentication.begin_sign_in(request, user)


@signed_in
def home(request: Request) -> HttpResponse:
    able = abilities(request.user)
    return redirect(next((page for need, page in HOMES.items() if need in able), "accounts:own"))


@signed_in
def own_account(request: Request) -> HttpResponse:
    form = NewPasswordForm(request)
    if form.is_valid():
        services.change_password(sign_ins.required(request), form.cleaned_data["new_password1"])
        sign_ins.note_password(request)
        messages.success(request, _("Your password was changed, and any other sign-in ended."))
        return redirect("accounts:own")
    context = {
        "form": form,
        "memberships": request.user.memberships.select_related("site").order_by("site", "role"),
        "has_factor": sign_in_policy.has_factor(request.user),
        "has_mail": sending.is_set_up(),
        "elsewhere": sign_ins.in_force(request.user).count() - 1,
    }
    return render(request, "accounts/own.html", context)


def _join(request: HttpRequest, placeholder: User, token: str) -> HttpResponse:
    """The link is for someone who has an account already, and adds roles to it."""
    here, form = sign_ins.current(request), None
    if here and here.user.memberships.filter(role__in=STAFF_ROLES).exists():
        form = PasswordForm(cast(Request, request))
        if form.is_valid():
            if not staff.join(here.user, placeholder.pk, token):
                return render(request, "accounts/dead_link.html")
            messages.success(request, _("The roles were added to your account."))
            return redirect("accounts:own")
    offered = placeholder.memberships.select_related("site").order_by("site", "role")
    context = {"form": form, "member": placeholder, "offered": offered}
    return render(request, "accounts/join.html", context)


def _next(request: HttpRequest) -> str:
    """Return where the user was going, if that is a page of this server."""
    asked = request.POST.get("next") or request.GET.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(asked, request.get_host(), request.is_secure())
    # A bare word would be taken for the name of a view.
    return asked if is_ours and "/" in asked else reverse("accounts:home")
