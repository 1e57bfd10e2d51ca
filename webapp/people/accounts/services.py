from axes.utils import reset as end_lockout
from django.db import transaction
from django.dispatch import Signal
from django.urls import reverse
from django.utils.crypto import salted_hmac

from webapp.people.accounts import auditing, links
from webapp.people.accounts.models import STAFF_ROLES, Membership, SignIn, Site, User
from webapp.people.accounts.sign_ins import services as sign_ins
from webapp.people.audit import log
from webapp.people.audit.models import Action

# Not an import path: what was signed with it must stay valid.
SALT = "webapp.accounts.services"

access_revoked = Signal()


class AlreadySetUpError(Exception):
    """The first account was created in the meantime."""


def first_account_path() -> str | None:
    """Return the path of the one-time link, or None once an account exists."""
    if User.objects.exists():
        return None
    token = salted_hmac(SALT, "first account", algorithm="sha256").hexdigest()[:32]
    return reverse("accounts:setup", args=[token])


@transaction.atomic
def create_first_account(user: User, site: Site) -> None:
    if User.objects.exists():
        raise AlreadySetUpError
    user.save()
    site.save()
    Membership.objects.bulk_create(
        Membership(user=user, site=site, role=role) for role in STAFF_ROLES
    )
    log.record(user, Action.CREATED_SITE, site.pk)


def revoke_all_access(actor: User, user: User) -> None:
    """End every sign-in, socket and API token."""
    sign_ins.end(user)
    access_revoked.send(User, actor=actor, user=user)


@transaction.atomic
def reset_access(actor: User, user: User, action: Action) -> str:
    """End the password and any earlier link, and return the path of a new one.

    The e-mail address goes too, since whoever took the account may have set it. The second
    factor stays.
    """
    user.set_unusable_password()
    user.email = user.unconfirmed_email = ""
    user.save()
    revoke_all_access(actor, user)
    auditing.record(actor, action, user)
    return links.issue_link(actor, user)


@transaction.atomic
def choose_password(link: links.Link, pk: int, token: str, password: str) -> User | None:
    """Use up the link. None means that it stopped working in the meantime."""
    User.objects.select_for_update().get(pk=pk)
    if user := link.user_for(pk, token):
        user.set_password(password)
        user.save()
        revoke_all_access(user, user)
        end_lockout(username=user.username)
        auditing.record(user, Action.USED_LINK, user)
    return user


@transaction.atomic
def change_password(here: SignIn, password: str) -> None:
    user = here.user
    user.set_password(password)
    user.save(update_fields=["password"])
    sign_ins.end_others(here)
    auditing.record(user, Action.CHANGED_PASSWORD, user)
