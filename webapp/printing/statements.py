"""A report's conclusion and amendments, and which of them still speak of its result."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from webapp.review.models import Report, Signature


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


def statements(report: Report) -> list[Statement]:
    """Return them newest first."""
    written: list[tuple[str, str, Signature, bool]] = [
        (_("Conclusion"), report.conclusion, report, False)
    ]
    for count, amendment in enumerate(report.amendments.all(), start=1):
        written.append((_("Amendment %s") % count, amendment.text, amendment, amendment.is_move))
    found, is_theirs, present = [], True, report.latest.result_id
    for name, words, signature, is_move in reversed(written):
        is_superseded = signature.result_id != present
        found.append(Statement(name, words, signature, is_superseded, is_theirs, is_move))
        is_theirs = is_theirs and not is_move
    return found
