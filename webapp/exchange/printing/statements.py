"""A report's conclusion and amendments, and which of them still speak of its result."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from webapp.clinical.review.models import Amendment, Report, Signature
from webapp.ecg.recordings.models import Recording


@dataclass(frozen=True)
class Statement:
    name: str
    words: str
    signature: Signature
    # The last signature is on another result.
    is_superseded: bool
    # The recording has not moved to another person since.
    is_theirs: bool
    is_move: bool

    @property
    def heading(self) -> str:
        return _("%s, on a superseded result") % self.name if self.is_superseded else self.name

    @property
    def standing(self) -> dict[str, Any] | None:
        """The norm as signed, if it is this person's. A move is no review against it."""
        return self.signature.standing if self.is_theirs and not self.is_move else None


def statements(recording: Recording, report: Report) -> list[Statement]:
    """Return them newest first."""
    signatures: list[Signature] = [report, *report.amendments.all()]
    found, is_theirs, present = [], True, signatures[-1].result_id
    for count, signature in reversed(list(enumerate(signatures))):
        name = _("Amendment %s") % count if count else _("Conclusion")
        words, is_superseded = signature.words_for(recording), signature.result_id != present
        is_move = isinstance(signature, Amendment) and signature.is_move
        found.append(Statement(name, words, signature, is_superseded, is_theirs, is_move))
        is_theirs = is_theirs and not is_move
    return found
