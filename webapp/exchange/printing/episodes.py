"""A result's episodes, a row for each kind."""

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, KeepTogether

from analysis.findings.sentences import clock
from webapp.core.pdf import text
from webapp.core.pdf.document import table
from webapp.core.pdf.text import paragraph
from webapp.ecg.recordings.episodes import Group, by_kind
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.templatetags.clinical import duration, lasting, number


def episode_table(result: Result, caveat: str = "") -> list[Flowable]:
    if not (rows := [_row(group) for group in by_kind(result).values()]):
        return []
    headings = (_("Kind"), _("Count"), _("In all"), _("Longest"), _("It starts"), _("Rates, bpm"))
    heading = paragraph(text.listed(_("Episodes"), caveat), text.HEADING)
    return [KeepTogether([heading, table(headings, rows, (6, 2, 3, 3, 2, 3))])]


def _row(group: Group) -> list[object]:
    rates = sorted(rate for each in group.episodes if (rate := each.heart_rate_bpm) is not None)
    ends = dict.fromkeys(number(rate, 0) for rate in rates[:1] + rates[-1:])
    return [
        paragraph(group.name, text.STRONG),
        len(group.episodes),
        duration(group.total_s),
        lasting(group.longest),
        clock(group.longest.start_s),
        "–".join(ends) or "—",
    ]
