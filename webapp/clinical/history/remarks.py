"""What was typed on a recording is about the person who had it, and stays with them if it moves.

It becomes their dated notes, and is wiped from the recording. So no page, paper or export of the
next person can show it. Signed words cannot be wiped: see `Signature.words_for`.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from webapp.clinical.history.models import Note
from webapp.clinical.review.models import Dismissal
from webapp.ecg.recordings.models import Recording
from webapp.people.patients.models import Patient


def leave_with(
    former: Patient | None, recording: Recording, until: datetime, since: datetime | None = None
) -> None:
    """Hand over what was typed in that span. `former` is None for someone who has been erased."""

    def typed_then(rows: QuerySet[Any], at: str) -> QuerySet[Any]:
        rows = rows.filter(**{f"{at}__lte": until})
        return rows.filter(**{f"{at}__gt": since}) if since else rows

    def keep(template: str, words: str, **made: Any) -> None:
        if former:
            day = recording.recorded_at.astimezone(former.site.zone).date()
            text = f"{_('On a recording since moved to another person.')} {template % words}"
            Note.objects.create(patient=former, date=day, text=text, **made)

    # These two decide something, which must not hold for the next person either.
    exclusions = typed_then(recording.exclusions.all(), "made_at")
    for made in exclusions.values("made_by_id", "made_at", "undone_at", words=F("reason")):
        keep(_("Excluded from the norm: %s"), **made)
    exclusions.delete()
    dismissals = typed_then(Dismissal.objects.filter(job__recording=recording), "dismissed_at")
    for words, author, made_at in dismissals.values_list("reason", "dismissed_by", "dismissed_at"):
        keep(_("Set aside: %s"), words, made_by_id=author, made_at=made_at)
    dismissals.delete()

    for template, rows, field, by, at in _histories(recording):
        worded = typed_then(rows, at).exclude(**{field: ""})
        for words, author, made_at in worded.values_list(field, by, at):
            keep(template, words, made_by_id=author, made_at=made_at)
        worded.update(**{field: ""})


def _histories(recording: Recording) -> Iterator[tuple[str, QuerySet[Any], str, str, str]]:
    """Yield the rows that stay without their words, and their fields of words, author and time."""
    yield _("Corrected: %s"), recording.corrections.all(), "remark", "author", "created_at"
    yield _("Changed or withdrawn: %s"), recording.revisions.all(), "reason", "author", "created_at"
    yield _("Moved here: %s"), recording.moves.all(), "reason", "moved_by", "moved_at"
