"""The journal as a spreadsheet and as a PDF."""

from itertools import chain

from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.core.pdf import document, text
from webapp.core.pdf.text import paragraph
from webapp.core.spreadsheets import Sheet, Value
from webapp.workplace.journal.lines import Journal, Line
from webapp.workplace.screening.models import Kind

# A file is made while its reader waits, and a page of a PDF costs far more than a row.
MAX_ENTRIES = {"csv": 200_000, "xlsx": 50_000, "pdf": 3_000}


def sheet(journal: Journal) -> Sheet:
    columns = [
        (_("Screened at"), 16),
        # Tells apart the two passes of the hour that repeats when the clocks go back.
        (_("Time zone"), 10),
        (_("Shift date"), 11),
        (_("Shift"), 11),
        (_("Name"), 28),
        (_("Badge"), 10),
        (_("Department"), 18),
        (_("Job"), 18),
        (_("Decision"), 16),
        (_("In force"), 8),
        (_("Entry"), 20),
        (_("Decided by"), 22),
        (_("Written at"), 16),
        (_("Synthetic"), 9),
    ]
    if journal.has_details:
        columns += [
            (_("Suggestion"), 16),
            (_("Reasons for the suggestion"), 50),
            (_("Reason given"), 40),
            (_("Systolic, mmHg"), 14),
            (_("Diastolic, mmHg"), 14),
            (_("Temperature, °C"), 14),
            (_("Alcohol test"), 11),
            (_("Complaints"), 40),
        ]
    columns.append((_("Held now"), 11))
    rows = map(_cells, journal.lines(journal.rows.iterator()))
    last_line: list[list[Value]] = [[erased]] if (erased := journal.erased) else []
    return Sheet(_("Journal"), columns, chain(rows, last_line))


def pdf(journal: Journal) -> bytes:
    lines, asked = list(journal.lines(journal.rows)), journal.filters
    days = " – ".join(dict.fromkeys(text.day(asked[end]) for end in ("first", "last")))
    scope = text.listed(
        days, asked["shift"] or _("All shifts"), asked["department"] or _("All departments")
    )
    headings = [_("Screened"), _("Person"), _("Decision"), _("Decided by")]
    shares = [21, 30, 20, 20]
    if journal.has_details:
        headings.append(_("Suggestion, checks and reasons"))
        shares.append(42)
    with timezone.override(journal.site.zone):
        table = document.table(headings, [_printed(line) for line in lines], shares)
        # A long reason may be taller than a page.
        table.splitInRow = 1
        story = [
            paragraph(_("Screening journal"), text.TITLE),
            paragraph(text.listed(journal.site, scope, journal.site.time_zone, journal.erased)),
            table if lines else paragraph(_("No entries")),
        ]
        mark = _("HOLDS SYNTHETIC EXAMPLES") if any(line.is_synthetic for line in lines) else ""
        subject = text.listed(journal.site, days)
        return document.build(story, title=_("Screening journal"), subject=subject, mark=mark)


def _cells(line: Line) -> list[Value]:
    cells: list[Value] = [
        line.occurred_at,
        f"UTC{line.occurred_at.isoformat()[-6:]}",
        line.shift.date,
        line.shift.name,
        line.name,
        line.badge,
        line.department,
        line.job,
        str(line.decision.label),
        _("Yes") if line.is_in_force else _("No"),
        str(line.kind.label),
        line.decider_name,
        line.at,
        _("Yes") if line.is_synthetic else _("No"),
    ]
    if details := line.details:
        cells += [
            details.suggested,
            " ".join(details.reasons),
            details.reason,
            details.systolic_mmhg,
            details.diastolic_mmhg,
            details.temperature_c,
            details.alcohol_test,
            details.complaints,
        ]
    return [*cells, str(line.held_now.label) if line.held_now else ""]


def _printed(line: Line) -> list[str]:
    is_later = line.kind != Kind.DECISION
    cells: list[tuple[object, ...]] = [
        (text.moment(line.occurred_at), text.listed(line.shift.name, text.day(line.shift.date))),
        (
            text.listed(line.name, line.is_synthetic and _("Synthetic")),
            text.listed(line.badge, line.department, line.job),
            line.held_now and _("Now: %s") % line.held_now.label,
        ),
        (line.decision.label, is_later and line.kind.label, line.why_not_in_force),
        (line.decider_name, is_later and text.moment(line.at)),
    ]
    if details := line.details:
        cells.append(
            (
                text.listed(_("Suggested: %s") % details.suggested, *details.reasons),
                text.listed(*details.checks),
                details.reason and _("Reason given: %s") % details.reason,
            )
        )
    return ["\n".join(str(part) for part in parts if part) for parts in cells]
