from django.dispatch import receiver

from webapp.exchange.api.tokens.services import revoke
from webapp.people.accounts.models import User
from webapp.people.accounts.services import access_revoked


@receiver(access_revoked)
def revoke_tokens(actor: User, user: User, **_: object) -> None:
    for token in user.api_tokens.all():
        revoke(actor, token)
