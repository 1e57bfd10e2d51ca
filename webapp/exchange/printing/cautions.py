"""Why a report may not be the last word on its recording."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from webapp.clinical.review.models import Report
from webapp.core.pdf import text
from webapp.ecg.recordings.models import Recording
from webapp.exchange.printing.findings import in_words
from webapp.exchange.printing.statements import Statement


def about_signal(recording: Recording) -> list[str]:
    cut_short = [f"{_('Cut short:')} {recording.cut_short}"] if recording.cut_short else []
    return [*cut_short, *recording.warnings]


def withdrawn(recording: Recording) -> Iterator[str]:
    if withdrawal := recording.withdrawal:
        who = _("Withdrawn by %s, %s") % (withdrawal.author, text.moment(withdrawal.created_at))
        words = _("This recording is withdrawn. Do not rely on it or on this report.")
        yield f"{words}\n{text.listed(who, withdrawal.reason)}"


def since_signing(recording: Recording, report: Report, signed: list[Statement]) -> Iterator[str]:
    if not all(each.is_theirs for each in signed):
        yield _("This report was signed while filed under another person.")
    if any(each.is_superseded for each in signed):
        yield _("This report was amended. The result below replaces an earlier one.")
    elif len(signed) > 1:
        yield _("This report was amended. Read the amendments with it.")
    if report.is_outdated:
        yield _("The recording’s details were changed after this report was signed.")
    newer = recording.result
    if newer is None:
        yield _("The recording was sent to be analysed again, and has no result just now.")
    elif newer != signed[0].signature.result and (judged := recording.assessment):
        words = _("The recording has a newer result, which nobody has signed: %s.")
        reasons = (in_words(each, newer) for each in judged.findings)
        yield "\n".join([words % judged.label, *reasons])
