"""A result as people are told it: with the person's norm counted. The result itself is kept."""

from dataclasses import dataclass, replace
from typing import Protocol

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.findings import catalogue, stored
from analysis.findings.sentences import sentence
from analysis.result import Finding

URGENT = "urgent"


class Verdict(models.TextChoices):
    # Not "Normal": one lead cannot rule disease out.
    NORMAL = "normal", _("No findings")
    BORDERLINE = "borderline", _("Borderline")
    ATTENTION = "attention", _("Needs attention")
    UNREADABLE = "unreadable", _("Unreadable")


def tone_of(verdict: str, is_urgent: bool) -> str:
    """Return the name in the style sheet."""
    return URGENT if is_urgent else str(verdict)


def label_of(verdict: str, is_urgent: bool) -> str:
    return gettext("Urgent") if is_urgent else str(Verdict(verdict).label)


def mark_corrected(verdict_label: str, is_corrected: bool) -> str:
    return _("%s (corrected)") % verdict_label if is_corrected else verdict_label


def departs_upward(status: str | None, drift: float | None) -> bool:
    """Whether β_T has left the person's norm on the side of disease."""
    return status == "above" or (status == "drifting" and (drift or 0) > 0)


def stored_policy(report: stored.Report) -> str:
    """Version 1.0 had no choice: it weighed β_T as the papers do."""
    return str(report.get("options", {}).get("policy", "papers"))


def with_departure(
    findings: tuple[Finding, ...], notes: tuple[Finding, ...]
) -> tuple[Finding, ...]:
    """β_T over its threshold is mild alone, and counts fully above the person's norm."""
    others = [found for found in findings if not _is_over_alone(found)]
    raised = [_counted_fully(found) for found in (*findings, *notes) if _is_over_alone(found)]
    return catalogue.gravest_first([*others, *raised])


def _is_over_alone(found: Finding) -> bool:
    if found.code == "beta_t_borderline" and found.severity == "note":
        return bool(found.values["beta_t"] >= found.values["threshold"])
    return found.code == "symmetric_t" and bool(found.values.get("is_alone"))


def _counted_fully(found: Finding) -> Finding:
    weight = {"counts_fully": True, "departs_from_norm": True, "is_alone": False}
    raised = catalogue.revised(replace(found, code="symmetric_t"), **weight)
    return replace(raised, message=sentence(raised, gettext))


class Stored(Protocol):
    @property
    def verdict(self) -> str: ...
    @property
    def is_urgent(self) -> bool: ...
    @property
    def is_corrected(self) -> bool: ...
    @property
    def reason(self) -> str: ...
    @property
    def findings(self) -> tuple[Finding, ...]: ...
    @property
    def notes(self) -> tuple[Finding, ...]: ...


@dataclass(frozen=True)
class Assessment:
    result: Stored
    departs_upward: bool

    @property
    def findings(self) -> tuple[Finding, ...]:
        findings = self.result.findings
        return with_departure(findings, self.result.notes) if self.departs_upward else findings

    @property
    def notes(self) -> tuple[Finding, ...]:
        is_raised = self.departs_upward and self.result.verdict != Verdict.UNREADABLE
        return tuple(note for note in self.result.notes if not (is_raised and _is_over_alone(note)))

    @property
    def is_raised(self) -> bool:
        """Whether the norm makes the verdict graver than the result's own."""
        # Lists leave the report unread, so the findings are asked for last.
        return (
            self.departs_upward
            and self.result.verdict in (Verdict.NORMAL, Verdict.BORDERLINE)
            and any(catalogue.reaches(found, "attention") for found in self.findings)
        )

    @property
    def verdict(self) -> str:
        return Verdict.ATTENTION.value if self.is_raised else self.result.verdict

    @property
    def is_urgent(self) -> bool:
        return self.result.is_urgent

    @property
    def reason(self) -> str:
        """The gravest finding's message. Version 1.0 did not always list an urgent one first."""
        return self.findings[0].message if self.is_urgent or self.is_raised else self.result.reason

    @property
    def tone(self) -> str:
        return tone_of(self.verdict, self.is_urgent)

    @property
    def label(self) -> str:
        return mark_corrected(label_of(self.verdict, self.is_urgent), self.result.is_corrected)
