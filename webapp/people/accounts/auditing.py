"""An account belongs to no site, so what happens to it goes into the log of each of its sites."""

from uuid import UUID

from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action, Entry

LONGEST_DETAIL = Entry._meta.get_field("detail").max_length


def record(actor: User, action: Action, user: User, note: str = "") -> None:
    detail = f"{user.username}: {note}" if note else user.username
    for site_id in _sites(user):
        log.record(actor, action, site_id, detail=detail[:LONGEST_DETAIL])


def record_attempt(user: User, action: Action) -> None:
    """A stranger can cause these and nothing deletes them, so a run of them makes one entry."""
    for site_id in _sites(user):
        log.record_viewing(user, action, site_id)


def _sites(user: User) -> set[UUID]:
    return set(user.memberships.values_list("site", flat=True))
