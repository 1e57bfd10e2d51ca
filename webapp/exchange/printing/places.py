"""The trace at each finding's place, gravest first."""

from collections.abc import Iterable
from math import floor

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, KeepTogether

from analysis.findings.sentences import clock
from analysis.result import Finding
from webapp.core.pdf import text
from webapp.core.pdf.text import paragraph
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.places import Place, placed
from webapp.exchange.printing.findings import finding_lines
from webapp.exchange.printing.strip import ROW_S, caption, paper, title

# About a page. The recording's own page shows every place.
MOST_PLACES = 4
# A longer place is printed from its beginning.
MOST_ROWS = 2
LEAST_MARGIN_S = 0.2


def places(result: Result, findings: Iterable[Finding]) -> list[Flowable]:
    """Findings at one place in one lead share its strip."""
    found: dict[tuple[Place, str], list[Finding]] = {}
    for finding, place in placed(result, findings):
        if place:
            found.setdefault((place, _lead_showing(result, finding)), []).append(finding)
    story: list[Flowable] = []
    headed = None
    for (place, lead), there in list(found.items())[:MOST_PLACES]:
        words = text.listed(_("Where the findings are"), title(result, lead))
        heading = [] if lead == headed else [paragraph(words, text.HEADING)]
        starts = _starts(place, result.report["duration_s"])
        rows, is_cut_off = paper(result, starts, place, lead)
        goes_on = place.end_s > starts[-1] + ROW_S
        remarks = text.listed(
            _("Marked at %s: %s") % (clock(place.start_s), place.label),
            goes_on and _("it goes on to %s") % clock(place.end_s),
            caption(result, is_cut_off=is_cut_off),
        )
        parts = [*heading, *finding_lines(result, there), *rows, paragraph(remarks, text.SMALL)]
        story.append(KeepTogether(parts))
        headed = lead
    if (left := len(found) - MOST_PLACES) > 0:
        words = _("Places not printed: %s. The recording’s page shows them all.")
        story.append(paragraph(words % left, text.SMALL))
    return story


def _lead_showing(result: Result, finding: Finding) -> str:
    """The portrait's lead may show nothing of what was found in others."""
    stored = {lead["name"] for lead in result.lead_traces}
    return next((name for name in finding.leads if name in stored), result.lead)


def _starts(place: Place, duration_s: float) -> list[float]:
    """Centre the place on as few rows as hold it. A row starts on a bold line of the paper."""
    needed_s = place.end_s - place.start_s + 2 * LEAST_MARGIN_S
    count = 1 if needed_s <= ROW_S else MOST_ROWS
    spare_s = count * ROW_S - needed_s
    first_s = place.start_s - LEAST_MARGIN_S - (spare_s / 2 if spare_s >= 0 else 1)
    first_s = max(0, floor(5 * min(first_s, duration_s - count * ROW_S + 0.2)) / 5)
    return [at for row in range(count) if (at := first_s + row * ROW_S) < duration_s]
