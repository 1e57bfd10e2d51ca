"""How passwords are stored, and the easily guessed words that do not count towards their length."""

import re

from django.contrib.auth.hashers import Argon2PasswordHasher
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from webapp.people.accounts.models import Role, Site, User

PRODUCT_WORDS = ("phasecardio", "cardio", "screening", "clinic", *Role.values)
# Characters that must be left once the words that anyone would try are taken out.
FEWEST_OWN = 8
# Shorter names turn up in good passwords by chance.
SHORTEST_WORD = 4


class Hasher(Argon2PasswordHasher):
    """Argon2id with OWASP's parameters. Django's own take 100 MiB for each sign-in under way."""

    memory_cost = 19 * 1024
    time_cost = 2
    parallelism = 1


class ContextValidator:
    def validate(self, password: str, user: User | None = None) -> None:
        words = [*PRODUCT_WORDS, *Site.objects.values_list("name", flat=True)]
        if user:
            words += [user.username, *user.full_name.split()]
        rest = _squeezed(password)
        whole = len(rest)
        for word in sorted(map(_squeezed, words), key=len, reverse=True):
            if len(word) >= SHORTEST_WORD:
                rest = rest.replace(word, "")
        if len(rest) < min(whole, FEWEST_OWN):
            raise ValidationError(self.get_help_text(), code="password_from_context")

    def get_help_text(self) -> str:
        return _("A password cannot be built on your name, your site, a role or this program.")


def _squeezed(text: str) -> str:
    return re.sub(r"\s", "", text.casefold())
