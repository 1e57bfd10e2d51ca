"""The landscape sheet that opens the report of several leads.

Its head has little room. Whatever it says, the report after it says in full.
"""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, NextPageTemplate, PageBreak, Spacer

from webapp.core.pdf import text
from webapp.core.pdf.columns import Columns
from webapp.core.pdf.page import LANDSCAPE, PORTRAIT
from webapp.core.pdf.text import TIGHT, TIGHT_STRONG, paragraph
from webapp.ecg.recordings import rhythms
from webapp.ecg.recordings.assessment import Assessment
from webapp.ecg.recordings.each_lead import OF_ALL_LEADS
from webapp.ecg.recordings.measures import with_values
from webapp.ecg.recordings.models import Recording, Result, Verdict
from webapp.exchange.printing import cautions, findings, leads, machine
from webapp.exchange.printing.identity import Identity, circumstances, clinical_context
from webapp.exchange.printing.sheet_trace import traces

PERSON_WIDTH, VALUES_WIDTH, MACHINE_WIDTH = 64 * mm, 48 * mm, 56 * mm
# Three lines of warnings and signature.
TALLEST_STATE = 12 * mm
GAP = 1.5 * mm


def sheets(
    recording: Recording,
    person: Identity,
    result: Result,
    judged: Assessment,
    *,
    warnings: Sequence[str],
    signed: str = "",
    caveat: str = "",
) -> list[Flowable]:
    """Return the pages, and then the turn to portrait. A result of one lead has none."""
    if not result.leads:
        return []
    story: list[Flowable] = []
    for drawing, words in traces(result):
        state = Columns([(LANDSCAPE.width, _state(warnings, signed))], TALLEST_STATE)
        caption = Columns([(LANDSCAPE.width, [paragraph(words, text.SMALL)])], TALLEST_STATE)
        room = LANDSCAPE.height - state.height - drawing.height - caption.height - 3 * GAP
        theirs = machine.column(result)
        machine_width = MACHINE_WIDTH if theirs else 0
        our_width = LANDSCAPE.width - PERSON_WIDTH - VALUES_WIDTH - machine_width
        columns = [
            (PERSON_WIDTH, _person(recording, person)),
            (VALUES_WIDTH, _values(result)),
            (our_width, _reading(result, judged, caveat)),
            *([(machine_width, theirs)] if theirs else []),
        ]
        head = Columns(columns, room)
        story += [head, Spacer(0, GAP), state, Spacer(0, GAP), drawing, Spacer(0, GAP / 2), caption]
        story.append(PageBreak())
    return [*story[:-1], NextPageTemplate(PORTRAIT.name), PageBreak()]


def _state(warnings: Sequence[str], signed: str) -> list[Flowable]:
    """Line breaks give way, so that as much as possible fits."""
    warned = paragraph(" ".join(" ".join(warnings).split()), TIGHT_STRONG, text.ALERT)
    return [warned, paragraph(" ".join(signed.split()), TIGHT)]


def _person(recording: Recording, person: Identity) -> list[Flowable]:
    lines = (
        person.description(is_synthetic=recording.patient.is_synthetic),
        circumstances(recording),
        *clinical_context(recording),
    )
    return [
        paragraph(person.name, text.HEADING),
        *(paragraph(line, TIGHT) for line in lines),
        *(paragraph(line, TIGHT, text.CAUTION) for line in cautions.about_signal(recording)),
    ]


def _values(result: Result) -> list[Flowable]:
    if result.verdict == Verdict.UNREADABLE:
        return [paragraph(_("Nothing was measured."), TIGHT)]
    measured = with_values(OF_ALL_LEADS, result.report)
    lines = [f"{each.label} {findings.figure(each, value)}" for each, value in measured]
    return [
        paragraph(lines[0], text.HEADING),
        *(paragraph(line, TIGHT) for line in (rhythms.line(result), *lines[1:]) if line),
        *(paragraph(line, TIGHT) for line in leads.axes(result)),
    ]


def _reading(result: Result, judged: Assessment, caveat: str) -> list[Flowable]:
    tone = text.MUTED if caveat else findings.TONES.get(judged.tone, text.MUTED)
    call = caveat or (judged.is_urgent and _("A clinician should look now"))
    return [
        paragraph(text.listed(f"Phasecardio: {judged.label}", call), text.HEADING, tone),
        *findings.finding_lines(result, judged.findings, (TIGHT, TIGHT_STRONG)),
        *(paragraph(findings.in_words(note, result), TIGHT, text.MUTED) for note in judged.notes),
    ]
