import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from webapp.core.token_hash import hash_token
from webapp.exchange.api.models import Token
from webapp.people.accounts import auditing, sign_in_policy
from webapp.people.accounts.models import User
from webapp.people.audit.models import Action

# Lets a person, or a scanner of leaked secrets, tell what the string is.
PREFIX = "phasecardio_"
# Use is noted no more often, so that reading does not take the database's write lock.
USE_PRECISION = timedelta(minutes=1)


@transaction.atomic
def issue(user: User, name: str) -> str:
    """Return the secret. Only its hash is stored."""
    secret = PREFIX + secrets.token_hex(32)
    token = Token.objects.create(
        user=user, name=name, sha256=hash_token(secret), ending=secret[-4:]
    )
    auditing.record(user, Action.CREATED_TOKEN, user, str(token))
    return secret


@transaction.atomic
def revoke(actor: User, token: Token) -> None:
    auditing.record(actor, Action.REVOKED_TOKEN, token.user, str(token))
    token.delete()


def use(secret: str) -> User | None:
    """Return the user whom the secret stands for, and note that it was used."""
    found = Token.objects.filter(sha256=hash_token(secret), user__is_active=True)
    token, now = found.select_related("user").first(), timezone.now()
    if token is None or sign_in_policy.lacks_required_factor(token.user):
        return None
    if token.used_at is None or now - token.used_at > USE_PRECISION:
        found.update(used_at=now)
    return token.user
