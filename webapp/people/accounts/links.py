"""One-time links. Each is signed and stored nowhere, and dies when what it signs changes."""

from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse
from django.utils import timezone
from django.utils.http import base36_to_int

from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import Site, User

# Not an import path: what was signed with it must stay valid.
SALT = "webapp.accounts.links"

# The longest that ASVS allows a link or code that is sent.
MAIL_LIFETIME = timedelta(minutes=10)


class Link(PasswordResetTokenGenerator):
    def __init__(self, view_name: str, lifetime: timedelta | None = None) -> None:
        """With no lifetime, PASSWORD_RESET_TIMEOUT is the only limit."""
        super().__init__()
        self.view_name, self.lifetime = view_name, lifetime
        self.key_salt = f"{SALT} {view_name}"

    def path_for(self, user: User) -> str:
        return reverse(self.view_name, args=[user.pk, self.make_token(user)])

    def user_for(self, pk: int, token: str) -> User | None:
        user = User.objects.filter(pk=pk).first()
        if not self.check_token(user, token):
            return None
        age_s = self._num_seconds(self._now()) - base36_to_int(token.partition("-")[0])
        return None if self.lifetime and age_s > self.lifetime.total_seconds() else user

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        sites = user.link_sites if is_waiting(user) else _sites(user)
        addresses = [user.email, user.unconfirmed_email]
        return f"{user.pk} {user.password} {user.is_active} {sites} {addresses} {timestamp}"


# Handed over by an administrator or a clinician, or printed by the command.
WELCOME = Link("accounts:welcome")
RESET = Link("accounts:reset", MAIL_LIFETIME)
ADDRESS = Link("mail:confirm", MAIL_LIFETIME)


def issue_link(actor: User, user: User) -> str:
    """Return the path of a link for a user who has just been left with no password."""
    user.link_issued_at, user.link_issued_by, user.link_sites = timezone.now(), actor, _sites(user)
    user.save(update_fields=["link_issued_at", "link_issued_by", "link_sites"])
    return WELCOME.path_for(user)


def is_waiting(user: User) -> bool:
    """Say whether the link that was handed over is unused, and would work."""
    if user.has_usable_password() or not user.link_issued_at or has_expired(user.link_issued_at):
        return False
    joined, issuer = set(_sites(user)) - set(user.link_sites), user.link_issued_by
    # The command, whose operator is trusted with every site, issues in the user's own name.
    if not joined or issuer == user:
        return True
    # The issuer has seen the link, so it must open no site that they could not open anyway.
    theirs = permitted(Site, issuer, Ability.MANAGE_USERS) if issuer else ()
    return joined <= {str(site.pk) for site in theirs}


def has_expired(issued_at: datetime) -> bool:
    return timezone.now() - issued_at > timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)


def _sites(user: User) -> list[str]:
    return sorted({str(site) for site in user.memberships.values_list("site", flat=True)})
