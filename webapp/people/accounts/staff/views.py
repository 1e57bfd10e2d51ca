from collections.abc import Callable
from datetime import timedelta
from functools import partial
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_otp.plugins.otp_totp.models import TOTPDevice

from webapp.core import stale_forms
from webapp.core.errors import RefusedError
from webapp.core.hosting import public_link
from webapp.people.accounts import links, shown_once, sign_in_policy
from webapp.people.accounts.gate import Ability, Request, fetch, permitted, requires
from webapp.people.accounts.models import Role, Site, User
from webapp.people.accounts.reauthentication import requires_recent_password
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.accounts.staff import forms, services


@requires(Ability.MANAGE_USERS)
def user_list(request: Request) -> HttpResponse:
    roles = services.managed_memberships(request.user).select_related("site")
    users = services.managed_users(request.user).prefetch_related(
        Prefetch("memberships", roles.order_by("site__name", "site_id", "role"), to_attr="roles")
    )
    users = users.annotate(has_factor=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))))
    listed = list(users.order_by("-is_active", Lower("full_name")))
    sites = _sites(request)
    context = {
        "users": [(user, links.is_waiting(user)) for user in listed],
        "sites": sites,
        "clinicians": [(site, _clinicians(site)) for site in sites],
    }
    return render(request, "staff/list.html", context)


@requires(Ability.MANAGE_USERS)
@requires_recent_password
@shown_once.guard("staff:list")
def invite(request: Request) -> HttpResponse:
    has_account = "has_account" in request.GET
    kind = forms.JoiningForm if has_account else forms.InvitationForm
    form = kind(request.POST or None, instance=User(is_placeholder=has_account))
    roles = forms.FirstRolesForm(request.POST or None, _sites(request))
    if not (form.is_valid() and roles.is_valid()):
        context = {"form": form, "roles": roles, "has_account": has_account}
        return render(request, "staff/invite.html", context)
    path = services.invite(request.user, form.instance, roles.grants())
    return _show_link(request, form.instance, path)


@requires(Ability.MANAGE_USERS)
@requires_recent_password
def detail(request: Request, pk: int) -> HttpResponse:
    user, posted = _fetch(request, pk), request.POST or None
    is_renaming = "full_name" in request.POST
    with stale_forms.locked(request, user):
        name = forms.NameForm(
            posted if is_renaming else None, initial={"full_name": user.full_name}
        )
        held = services.held(request.user, user)
        roles = forms.RolesForm(None if is_renaming else posted, _sites(request), held)
        stale_name, stale_roles = (stale_forms.check(request, form) for form in (name, roles))
        try:
            if not stale_name.changes and name.is_valid():
                services.rename(request.user, user, name.cleaned_data["full_name"])
                messages.success(request, _("The name was saved."))
                return redirect("staff:detail", pk)
            if not stale_roles.changes and roles.is_valid():
                return _save_roles(request, user, roles.grants())
        except RefusedError as refusal:
            (name if is_renaming else roles).add_error(None, str(refusal))
    context = {
        "member": user,
        "name": name if is_renaming or services.may_rename(request.user, user) else None,
        "roles": roles,
        "stale_name": stale_name,
        "stale_roles": stale_roles,
        "obstacle": services.why_not_controlled(request.user, user),
        "has_factor": sign_in_policy.has_factor(user),
        "link_is_waiting": links.is_waiting(user),
    }
    return render(request, "staff/detail.html", context)


@requires(Ability.MANAGE_USERS)
@require_POST
@requires_recent_password
def set_active(request: Request, pk: int, active: bool) -> HttpResponse:
    done = _("The user can sign in again.") if active else _("The user is shut out.")
    return _change(request, pk, partial(services.set_active, active=active), done)


@requires(Ability.MANAGE_USERS)
@require_POST
@requires_recent_password
def clear_factor(request: Request, pk: int) -> HttpResponse:
    return _change(request, pk, services.clear_factor, _("The second factor was cleared."))


@requires(Ability.MANAGE_USERS)
@require_POST
def sign_out(request: Request, pk: int) -> HttpResponse:
    return _change(request, pk, services.sign_out, _("The user was signed out everywhere."))


@requires(Ability.MANAGE_USERS)
@require_POST
@requires_recent_password
@shown_once.guard("staff:detail")
def reset(request: Request, pk: int) -> HttpResponse:
    user = _fetch(request, pk)
    try:
        return _show_link(request, user, services.reset_access(request.user, user))
    except RefusedError as refusal:
        messages.error(request, str(refusal))
        return redirect("staff:detail", pk)


@requires(Ability.MANAGE_USERS)
def sites(request: Request) -> HttpResponse:
    own = _sites(request)
    form = forms.SiteForm(request.POST or None, sites=own)
    if not form.is_valid():
        return render(request, "staff/sites.html", {"form": form, "sites": own})
    services.add_site(request.user, form.instance)
    messages.success(request, _("The site was added, with you as its administrator."))
    return redirect("staff:sites")


@requires(Ability.MANAGE_USERS)
def edit_site(request: Request, pk: UUID) -> HttpResponse:
    site = fetch(Site, request.user, Ability.MANAGE_USERS, pk)
    with stale_forms.locked(request, site):
        form = forms.EditSiteForm(request.POST or None, sites=_sites(request), instance=site)
        stale = stale_forms.check(request, form)
        if stale.changes or not form.is_valid():
            return render(request, "staff/site.html", {"form": form, "stale": stale})
        services.change_site(request.user, site)
    messages.success(request, _("The site was saved."))
    return redirect("staff:sites")


@requires(Ability.MANAGE_USERS)
@requires_recent_password
def sign_in_rules(request: Request, pk: UUID) -> HttpResponse:
    site = fetch(Site, request.user, Ability.MANAGE_USERS, pk)
    with stale_forms.locked(request, site):
        form = forms.SignInRulesForm(request.POST or None, instance=site)
        stale = stale_forms.check(request, form)
        if not stale.changes and form.is_valid():
            try:
                services.set_sign_in_rules(request.user, site)
            except RefusedError as refusal:
                form.add_error("second_factor", str(refusal))
            else:
                messages.success(request, _("The rules for signing in were saved."))
                return redirect("staff:sites")
    return render(request, "staff/sign_in_rules.html", {"form": form, "site": site, "stale": stale})


def _save_roles(request: Request, user: User, grants: set[services.Grant]) -> HttpResponse:
    had_link = links.is_waiting(user)
    services.set_roles(request.user, user, grants)
    if not sign_ins.in_force(request.user).exists():
        # They have given up a role of their own.
        sign_ins.sign_out(request)
    messages.success(request, _("The roles were saved."))
    if had_link and not links.is_waiting(user):
        text = _(
            "This user’s link no longer works, because whoever made it does not administer the "
            "new site. Reset access for a new link."
        )
        messages.warning(request, text)
        return redirect("staff:detail", user.pk)
    return redirect("staff:list" if sign_ins.current(request) else "accounts:sign_in")


def _clinicians(site: Site) -> list[User]:
    held = site.memberships.filter(role=Role.CLINICIAN, user__is_active=True)
    users = User.objects.filter(pk__in=held.values("user")).order_by(Lower("full_name"))
    return [user for user in users if user.has_usable_password()]


def _change(
    request: Request, pk: int, service: Callable[[User, User], None], done: str
) -> HttpResponse:
    try:
        service(request.user, _fetch(request, pk))
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, done)
    return redirect("staff:detail", pk)


def _sites(request: Request) -> QuerySet[Site]:
    return permitted(Site, request.user, Ability.MANAGE_USERS)


def _fetch(request: Request, pk: int) -> User:
    return get_object_or_404(services.managed_users(request.user), pk=pk)


def _show_link(request: Request, user: User, path: str) -> HttpResponse:
    days = timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT).days
    context = {"member": user, "link": public_link(request, path), "days": days}
    return shown_once.render(request, "staff/link.html", context)
