"""The log as a table."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from webapp.core.spreadsheets import Sheet, Value
from webapp.people.audit.models import Entry

ROWS_AT_ONCE = 2000


def sheet(entries: QuerySet[Entry], *, with_user_names: bool) -> Sheet:
    """A user name is half of a sign-in, so only administrators get it."""
    columns = [
        (_("Entry"), 9),
        (_("Time"), 19),
        (_("Time zone"), 10),
        (_("Site"), 22),
        (_("User"), 22),
        *([(_("User name"), 16)] if with_user_names else []),
        (_("Action"), 36),
        (_("Action’s code"), 22),
        (_("Detail"), 30),
        (_("Patient"), 36),
        (_("Recording"), 36),
    ]
    rows = (_cells(entry, with_user_names) for entry in _newest_first(entries))
    return Sheet(_("Audit log"), columns, rows)


def _newest_first(entries: QuerySet[Entry]) -> Iterator[Entry]:
    """Use many short queries: one cursor would stay open for as long as the download takes."""
    entries = rest = entries.select_related("actor", "site").order_by("-id")
    while some := list(rest[:ROWS_AT_ONCE]):
        yield from some
        rest = entries.filter(id__lt=some[-1].pk)


def _cells(entry: Entry, with_user_name: bool) -> list[Value]:
    at = entry.at.astimezone(entry.site.zone)
    return [
        entry.pk,
        at,
        f"UTC{at.isoformat()[-6:]}",
        entry.site.name,
        str(entry.actor),
        *([entry.actor.username] if with_user_name else []),
        entry.get_action_display(),
        entry.action,
        entry.detail,
        str(entry.patient_id or ""),
        str(entry.recording_id or ""),
    ]
