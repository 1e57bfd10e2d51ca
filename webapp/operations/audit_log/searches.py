"""A search waits in the session, and its address holds only a random key.

So Back and reloading work, and no name or reference reaches an address bar, a history or a log.
"""

import secrets

from django.http import HttpRequest

from webapp.operations.audit_log.forms import SearchForm

SESSION_KEY = "audit_searches"
MOST_KEPT = 30
# More than any field accepts, so that the form still refuses what was too long.
LONGEST_TEXT = 200


def keep(request: HttpRequest) -> str:
    """Return the key of the search that was posted."""
    typed = {name: request.POST.get(name, "")[:LONGEST_TEXT] for name in SearchForm.base_fields}
    key = secrets.token_urlsafe(6)
    kept = [*request.session.get(SESSION_KEY, []), [key, typed]]
    request.session[SESSION_KEY] = kept[-MOST_KEPT:]
    return key


def recall(request: HttpRequest, key: str) -> dict[str, str] | None:
    kept: dict[str, dict[str, str]] = dict(request.session.get(SESSION_KEY, []))
    return kept.get(key)
