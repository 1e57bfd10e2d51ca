"""The PDF of one recording."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.forms.models import model_to_dict
from django.utils import timezone
from django.utils.translation import gettext as _
from reportlab.platypus import Flowable, PageBreak

from webapp.clinical.history.trend import series
from webapp.clinical.norms.models import Standing
from webapp.clinical.review.models import Report, Signature
from webapp.core.pdf import document, text
from webapp.core.pdf.page import LANDSCAPE, PORTRAIT
from webapp.core.pdf.text import paragraph
from webapp.ecg.recordings import revision_forms
from webapp.ecg.recordings.machine import acute_words
from webapp.ecg.recordings.models import Recording, Result, Revision
from webapp.exchange.printing import cautions, findings, machine
from webapp.exchange.printing.episodes import episode_table
from webapp.exchange.printing.identity import Identity, circumstances, clinical_context
from webapp.exchange.printing.leads import lead_table
from webapp.exchange.printing.places import places
from webapp.exchange.printing.portrait import portrait
from webapp.exchange.printing.sheet import sheets
from webapp.exchange.printing.statements import Statement, statements
from webapp.exchange.printing.strip import strip
from webapp.exchange.printing.trend import trend


class NoResultError(Exception):
    """The recording has neither a result nor a signed report."""


def recording_pdf(recording: Recording) -> bytes:
    """Return the signed report with its amendments or, if there is none, a preliminary one."""
    if report := Report.objects.filter(recording=recording).first():
        with timezone.override(report.time_zone):
            return _signed(recording, report)
    if recording.result is None:
        raise NoResultError
    with timezone.override(recording.patient.site.zone):
        return _preliminary(recording, recording.result)


def signed_line(signature: Signature) -> str:
    redacted = signature.redacted_at
    return text.listed(
        _("Signed by %s, %s") % (signature.signer_name, text.moment(signature.signed_at)),
        redacted and _("Another person’s details were erased from it on %s") % text.day(redacted),
    )


def _preliminary(recording: Recording, result: Result) -> bytes:
    person = Identity.of(recording.patient)
    row = Standing.objects.filter(recording=recording).first()
    standing = model_to_dict(row) if row else None
    warnings = [
        *cautions.withdrawn(recording),
        _("Preliminary: no clinician has signed this result."),
    ]
    front = sheets(recording, person, result, result.assessed_against(standing), warnings=warnings)
    story = [
        *_opening(recording, person),
        *map(_warning, warnings),
        *findings.verdict(result, standing),
        *machine.section(result),
        *findings.values(result),
        *episode_table(result),
        *lead_table(result),
        *_evidence(result, standing),
        *_trend(recording),
    ]
    mark = _mark(recording, _("PRELIMINARY, NOT SIGNED"))
    return _build(front, story, person, mark)


def _signed(recording: Recording, report: Report) -> bytes:
    """Lead with what was signed last. An earlier result follows on pages marked as superseded."""
    signed = statements(recording, report)
    latest = signed[0]
    # After a move the paper goes to the right person, and must not name the wrong one.
    person, result = Identity.signed(latest.signature), latest.signature.result
    caveat = "" if result == recording.result else _("as signed, now out of date")
    warnings = [*cautions.withdrawn(recording), *cautions.since_signing(recording, report, signed)]
    last_word = text.listed(signed_line(latest.signature), f"{latest.name}: {latest.words}")
    judged = result.assessed_against(latest.standing)
    front = sheets(
        recording, person, result, judged, warnings=warnings, signed=last_word, caveat=caveat
    )
    story = [
        *_opening(recording, person),
        *map(_warning, warnings),
        *findings.verdict(result, latest.standing, caveat),
        *(part for each in signed if not each.is_superseded for part in _statement(each, person)),
        *machine.section(result),
        *findings.values(result, caveat),
        *episode_table(result, caveat),
        *lead_table(result, caveat),
        *(part for each in signed if each.is_superseded for part in _statement(each, person)),
        *_evidence(result, latest.standing),
        *_trend(recording),
        *_superseded(recording, signed),
    ]
    mark = _mark(
        recording, text.listed(caveat and _("OUT OF DATE"), len(signed) > 1 and _("AMENDED"))
    )
    return _build(front, story, person, mark)


def _build(front: list[Flowable], story: list[Flowable], person: Identity, mark: str) -> bytes:
    first = LANDSCAPE if front else PORTRAIT
    return document.build(
        [*front, *story], title=_("ECG report"), subject=person.name, mark=mark, first=first
    )


def _mark(recording: Recording, words: str) -> str:
    """Urgency is the present result's, signed or not."""
    if recording.withdrawn_at:
        return text.listed(_("WITHDRAWN"), words)
    result = recording.result
    is_acute = result and acute_words(result.report.get("machine"))
    urgency = (result and result.is_urgent and _("URGENT")) or (is_acute and _("MACHINE: ACUTE"))
    return text.listed(urgency, words)


def _opening(recording: Recording, person: Identity) -> list[Flowable]:
    return [
        *person.heading(is_synthetic=recording.patient.is_synthetic),
        *map(paragraph, (circumstances(recording), *clinical_context(recording))),
        *(paragraph(line, colour=text.CAUTION) for line in cautions.about_signal(recording)),
        *_edits(recording),
    ]


def _edits(recording: Recording) -> Iterator[Flowable]:
    edits = recording.revisions.filter(kind=Revision.Kind.EDIT).select_related("author")
    for edit in edits.reverse():
        changes = "; ".join(revision_forms.in_words(edit))
        yield paragraph(
            _("Changed by %s, %s: %s") % (edit.author, text.moment(edit.created_at), changes)
        )


def _statement(statement: Statement, person: Identity) -> Iterator[Flowable]:
    colour = text.MUTED if statement.is_superseded else None
    yield paragraph(statement.heading, text.HEADING, colour)
    yield paragraph(statement.words, colour=colour)
    yield paragraph(signed_line(statement.signature), text.STRONG, colour)
    if statement.is_theirs and (then := Identity.signed(statement.signature)) != person:
        yield paragraph(_("Details at this signing: %s") % text.listed(then.name, then.details))


def _warning(words: str) -> Flowable:
    return document.notice([paragraph(words, text.STRONG, text.ALERT)], text.ALERT)


def _evidence(result: Result, standing: Mapping[str, Any] | None) -> list[Flowable]:
    analysis = text.listed(
        _("Algorithm %s") % result.algorithm_version,
        _("analysed %s") % text.moment(result.created_at),
        _("sampled at %g Hz") % result.report["sampling_rate_hz"],
    )
    marked = places(result, result.assessed_against(standing).findings)
    return [*marked, *portrait(result), *strip(result), paragraph(analysis, text.SMALL)]


def _superseded(recording: Recording, signed: list[Statement]) -> Iterator[Flowable]:
    shown = set()
    for each in signed:
        result = each.signature.result
        if each.is_superseded and result not in shown:
            shown.add(result)
            yield PageBreak()
            yield document.Mark(_mark(recording, _("SUPERSEDED RESULT")))
            yield paragraph(_("Superseded result, kept for the record"), text.TITLE)
            yield paragraph(text.listed(each.name, signed_line(each.signature)))
            yield from findings.verdict(result, each.standing, _("superseded"))
            yield from findings.values(result, _("superseded"))
            yield from episode_table(result, _("superseded"))
            yield from lead_table(result, _("superseded"))
            yield from _evidence(result, each.standing)


def _trend(recording: Recording) -> list[Flowable]:
    drawn = series(recording.patient)
    if drawn is None or sum(len(group["points"]) for group in drawn["groups"]) < 2:
        return []
    return trend(drawn, _("β_T trend at the time of printing; no part of a signed report"))
