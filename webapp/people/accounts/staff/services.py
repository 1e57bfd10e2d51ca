"""Changes to accounts. Each keeps two promises:

- An account is reset, deactivated or reactivated only by an administrator of all its sites.
- Every site keeps an administrator who can sign in.
"""

import secrets
from collections.abc import Iterator, Set
from contextlib import contextmanager, suppress
from uuid import UUID

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction
from django.db.models import ProtectedError, QuerySet
from django.utils.translation import gettext as _

from webapp.core import socket_events
from webapp.core.errors import RefusedError
from webapp.people.accounts import auditing, links, services, sign_in_policy
from webapp.people.accounts.factor import services as factors
from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import STAFF_ROLES, Membership, Role, Site, User
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.audit import log
from webapp.people.audit.models import Action

# A site and a role held there.
Grant = tuple[UUID, str]


def managed_memberships(actor: User) -> QuerySet[Membership]:
    return permitted(Membership, actor, Ability.MANAGE_USERS).filter(role__in=STAFF_ROLES)


def managed_users(actor: User) -> QuerySet[User]:
    return User.objects.filter(pk__in=managed_memberships(actor).values("user"))


def held(actor: User, user: User) -> set[Grant]:
    return set(managed_memberships(actor).filter(user=user).values_list("site", "role"))


def why_not_controlled(actor: User, user: User) -> str:
    """Say why the actor may not reset or deactivate this account; empty if they may."""
    if user == actor:
        return _("Only another administrator can reset or deactivate your own account.")
    if user.memberships.exclude(site__in=permitted(Site, actor, Ability.MANAGE_USERS)).exists():
        return _(
            "This user also has a role at a site that you do not administer, so you cannot reset "
            "or deactivate the account. To end their access to your sites, take their roles away."
        )
    return ""


@transaction.atomic
def add_site(actor: User, site: Site) -> None:
    site.save()
    log.record(actor, Action.CREATED_SITE, site.pk)
    _grant(actor, actor, {(site.pk, Role.ADMINISTRATOR)})


@transaction.atomic
def change_site(actor: User, site: Site) -> None:
    before = Site.objects.get(pk=site.pk)
    site.save(update_fields=["name", "time_zone", "policy"])
    if (site.name, site.time_zone) != (before.name, before.time_zone):
        log.record(actor, Action.CHANGED_SITE, site.pk, detail=site.time_zone)
    if site.policy != before.policy:
        log.record(actor, Action.SET_POLICY, site.pk, detail=site.policy)


@transaction.atomic
def invite(actor: User, user: User, grants: Set[Grant]) -> str:
    """Return the path of the one-time link."""
    if user.is_placeholder:
        user.username = f"invitation-{secrets.token_hex(6)}"
    user.set_unusable_password()
    user.save()
    _grant(actor, user, grants)
    auditing.record(actor, Action.INVITED_USER, user)
    return links.issue_link(actor, user)


@transaction.atomic
def join(user: User, pk: int, token: str) -> bool:
    """Move a placeholder's roles to the user who holds its link. False if the link has ended.

    The user does it, so no administrator can look for an account, or claim one unasked.
    """
    list(User.objects.select_for_update().filter(pk__in=[pk, user.pk]).order_by("pk"))
    placeholder = links.WELCOME.user_for(pk, token)
    if not (placeholder and placeholder.is_placeholder):
        return False
    offered, own = (
        set(each.memberships.values_list("site", "role")) for each in (placeholder, user)
    )
    for site_id, role in sorted(offered):
        log.record(user, Action.WITHDREW_ROLE, site_id, detail=f"{placeholder.username}: {role}")
    _grant(user, user, offered - own)
    placeholder.memberships.all().delete()
    User.objects.filter(pk=pk).update(is_active=False)
    # It stays only if the audit log names it as having acted.
    with suppress(ProtectedError):
        placeholder.delete()
    return True


def may_rename(actor: User, user: User) -> bool:
    return user == actor or not why_not_controlled(actor, user)


def rename(actor: User, user: User, full_name: str) -> None:
    with _changing(user):
        if not may_rename(actor, user):
            raise RefusedError(_("Only an administrator of all this user’s sites can do that."))
        if full_name != user.full_name:
            auditing.record(actor, Action.RENAMED_USER, user, f"was {user.full_name}")
            user.full_name = full_name
            user.save(update_fields=["full_name"])


def set_roles(actor: User, user: User, grants: Set[Grant]) -> None:
    """Make these the user's staff roles at the actor's sites. Other sites are left alone."""
    with _changing(user):
        before = held(actor, user)
        _grant(actor, user, grants - before)
        for site_id, role in sorted(before - grants):
            user.memberships.filter(site=site_id, role=role).delete()
            log.record(actor, Action.WITHDREW_ROLE, site_id, detail=f"{user.username}: {role}")
        if not user.memberships.exists():
            # No administrator could ever find the account again.
            raise RefusedError(_("A user needs at least one role. Deactivate the user instead."))
        if before - grants:
            services.revoke_all_access(actor, user)


def set_active(actor: User, user: User, active: bool) -> None:
    with _changing(user):
        _require_control(actor, user)
        if user.is_active == active:
            return
        user.is_active = active
        if not user.has_usable_password():
            # A new random value, so that reactivating revives no old link.
            user.set_unusable_password()
            user.link_issued_at = None
        user.save()
        if not active:
            services.revoke_all_access(actor, user)
        auditing.record(actor, Action.REACTIVATED_USER if active else Action.DEACTIVATED_USER, user)


def reset_access(actor: User, user: User) -> str:
    """Return the path of a new link."""
    with _changing(user):
        _require_control(actor, user)
        if not user.is_active:
            raise RefusedError(_("Reactivate the user first."))
        return services.reset_access(actor, user, Action.RESET_ACCESS)


def clear_factor(actor: User, user: User) -> None:
    with _changing(user):
        _require_control(actor, user)
        factors.remove(actor, user, Action.CLEARED_FACTOR)


def sign_out(actor: User, user: User) -> None:
    with _changing(user):
        _require_control(actor, user)
        sign_ins.end_by_hand(actor, user)


@transaction.atomic
def set_sign_in_rules(actor: User, site: Site) -> None:
    site.save(update_fields=["second_factor", "idle_minutes", "allows_wall_board"])
    if sign_in_policy.lacks_required_factor(actor):
        raise RefusedError(_("Set up your own second factor first, under Account."))
    sign_ins.apply_rules(site)
    wall_board = "wall board" if site.allows_wall_board else "no wall board"
    detail = f"second factor: {site.second_factor}; idle: {site.idle_minutes} min; {wall_board}"
    log.record(actor, Action.SET_SIGN_IN_RULES, site.pk, detail=detail)


@contextmanager
def _changing(user: User) -> Iterator[None]:
    """Undo the change if it leaves a site that the user administers with nobody to do so."""
    with transaction.atomic():
        user.refresh_from_db(from_queryset=User.objects.select_for_update())
        administered = user.memberships.filter(role=Role.ADMINISTRATOR).values("site")
        # Locked, so that two administrators cannot remove each other at the same moment.
        sites = list(Site.objects.select_for_update().filter(pk__in=administered))
        yield
        able = Membership.objects.filter(role=Role.ADMINISTRATOR, user__is_active=True).exclude(
            user__password__startswith=UNUSABLE_PASSWORD_PREFIX
        )
        for site in sites:
            if not able.filter(site=site).exists():
                message = _("%(site)s would be left with no administrator who can sign in.")
                raise RefusedError(message % {"site": site})
        socket_events.send(user.group)


def _require_control(actor: User, user: User) -> None:
    if reason := why_not_controlled(actor, user):
        raise RefusedError(reason)


def _grant(actor: User, user: User, grants: Set[Grant]) -> None:
    for site_id, role in sorted(grants):
        user.memberships.create(site_id=site_id, role=role)
        log.record(actor, Action.GRANTED_ROLE, site_id, detail=f"{user.username}: {role}")
