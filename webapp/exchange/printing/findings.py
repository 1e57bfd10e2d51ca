"""One result in words and numbers."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable

from analysis.result import Finding
from webapp.clinical.comparison.values import VALUES, with_leads
from webapp.clinical.norms.models import Status
from webapp.core.pdf import text
from webapp.core.pdf.document import banner, notice, table
from webapp.core.pdf.text import paragraph
from webapp.ecg.recordings import differences, rhythms
from webapp.ecg.recordings.measures import PAPERS_ANSWERS, T_WAVES, Measure, policy, with_values
from webapp.ecg.recordings.models import Result, Verdict
from webapp.ecg.recordings.templatetags.clinical import number, severity

TONES = {
    "normal": text.GOOD,
    "borderline": text.CAUTION,
    "attention": text.ALERT,
    "urgent": text.ALERT,
}


def verdict(result: Result, standing: Mapping[str, Any] | None, caveat: str = "") -> list[Flowable]:
    """A verdict that no longer holds gets a `caveat`, and loses its colour."""
    judged = result.assessed_against(standing)
    tone = text.MUTED if caveat else TONES.get(judged.tone, text.MUTED)
    lines: list[Flowable] = []
    if judged.is_urgent and not caveat:
        top = [banner(text.listed(judged.label.upper(), _("A clinician should look now")), tone)]
    else:
        top = []
        lines.append(paragraph(text.listed(judged.label, caveat), text.HEADING, tone))
    if rhythm := rhythms.line(result):
        lines.append(paragraph(rhythm, text.STRONG))
    lines += finding_lines(result, judged.findings)
    if result.verdict != Verdict.UNREADABLE:
        lines.append(paragraph(_beta_t(result), text.STRONG))
        answer = PAPERS_ANSWERS.get(result.report["beta_t_rule"], "")
        lines.append(paragraph(f"{answer} {policy(result.report)}", text.SMALL))
    if standing:
        lines.append(paragraph(against_norm(standing)))
    if result.is_corrected:
        for step, changes in differences.authors(result):
            when = text.moment(step.created_at)
            who = _("Corrected by %s, %s: %s") % (step.author, when, "; ".join(changes))
            lines.append(paragraph(who))
        message = _("Before any correction, the result was “%s”.")
        lines.append(paragraph(message % Verdict(result.automatic_verdict).label))
    lines += [paragraph(in_words(note, result), text.SMALL) for note in judged.notes]
    return [*top, notice(lines, tone)]


def in_words(finding: Finding, result: Result | None = None) -> str:
    """Given its result, and if that has several leads, the words name the finding's leads."""
    return f"{severity(finding)}: {with_leads(finding, result) if result else finding.message}"


def finding_lines(
    result: Result,
    findings: Iterable[Finding],
    styles: tuple[ParagraphStyle, ParagraphStyle] = (text.BODY, text.STRONG),
) -> list[Flowable]:
    usual, urgent = styles
    return [
        paragraph(in_words(each, result), urgent, text.ALERT)
        if each.severity == "urgent"
        else paragraph(in_words(each, result), usual)
        for each in findings
    ]


def against_norm(standing: Mapping[str, Any]) -> str:
    status = Status(standing["status"]).label
    if standing["centre"] is None:
        return _("Personal norm: not yet known.")
    figures = (number(standing[name], 2) for name in ("centre", "low", "high"))
    return _("%s: this person’s usual β_T is %s, with a band of %s–%s.") % (status, *figures)


def values(result: Result, caveat: str = "") -> list[Flowable]:
    if result.verdict == Verdict.UNREADABLE:
        return []
    report = result.report
    cells = [_cells(measure, value) for measure, value in with_values(VALUES, report)]
    half = (len(cells) + 1) // 2
    rows = [[*a, *b] for a, b in zip_longest(cells[:half], cells[half:], fillvalue=[""] * 3)]
    left_out_s = sum(part["end_s"] - part["start_s"] for part in report["rejected"])
    facts = text.listed(
        _("%s beats, %s atypical") % (result.cycle_count, result.atypical_count),
        left_out_s and _("%s s of signal left out") % number(left_out_s, 1),
        T_WAVES.get(report["t_wave"]),
        result.leads and _("ST, T and the portrait’s values are of lead %s") % result.lead,
        _("a dash means not measured"),
    )
    why_no_pr = rhythms.why_no_pr_or_variability(result)
    return [
        paragraph(text.listed(_("Values"), caveat), text.HEADING),
        table([_("Measure"), _("Value"), _("Meaning")] * 2, rows, (20, 19, 42, 36, 20, 42)),
        *(paragraph(line, text.SMALL) for line in (facts, why_no_pr) if line),
    ]


def figure(measure: Measure, value: float | None) -> str:
    shown = f"{number(value, measure.decimals)} {'' if value is None else measure.unit}"
    return shown.replace(" °", "°").strip()


def _cells(measure: Measure, value: float | None) -> list[object]:
    shown = paragraph(figure(measure, value), text.STRONG)
    return [measure.label, shown, paragraph(measure.meaning, text.SMALL)]


def _beta_t(result: Result) -> str:
    if result.beta_t is None:
        return f"{_('β_T was not measured.')} {result.report['beta_t_reason'] or ''}"
    interval = number(result.beta_t_low, 2), number(result.beta_t_high, 2)
    rules = {
        "attention": _("at or above the threshold of %s") % number(result.beta_t_threshold, 2),
        "normal": _("below the threshold of %s") % number(result.beta_t_threshold, 2),
    }
    rule = result.report["beta_t_rule"]
    is_misleading = result.report["t_wave"] == "inverted" and rule == "normal"
    return text.listed(
        f"β_T {number(result.beta_t, 2)}",
        result.beta_t_low is not None and _("95 %% interval %s–%s") % interval,
        rules.get(rule, _("the threshold does not apply")),
        is_misleading and _("the T wave is inverted, so a low β_T is no reassurance"),
    )
