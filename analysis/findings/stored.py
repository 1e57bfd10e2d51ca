"""Findings read back from `Result.to_dict()`, as any version stored it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from analysis.findings import catalogue
from analysis.findings.sentences import sentence
from analysis.result import ALGORITHM_VERSION, Finding, Severity

Report = Mapping[str, Any]


def findings_of(report: Report, translate: Callable[[str], str] = str) -> tuple[Finding, ...]:
    """Return the reasons for the verdict, gravest first."""
    return catalogue.gravest_first(
        _read(each, report, translate) if "severity" in each else _graded(each, report)
        for each in report["findings"]
    )


def notes_of(report: Report, translate: Callable[[str], str] = str) -> tuple[Finding, ...]:
    return tuple(
        _read(each, report, translate) if "severity" in each else Finding(**each)
        for each in report.get("notes", ())
    )


def _read(stored: Report, report: Report, translate: Callable[[str], str]) -> Finding:
    found = Finding(**{**stored, "leads": tuple(stored["leads"])})
    # Another version's sentence may have said something else of the same values.
    if report.get("algorithm_version") != ALGORITHM_VERSION:
        return found
    return replace(found, message=sentence(found, translate))


def _graded(stored: Report, report: Report) -> Finding:
    """Version 1.0 had no severities. Its findings keep the weight of their verdict, at least."""
    code = stored["code"]
    values = {"qtc_ms": report.get("qtc_ms")} if code == "long_qtc" else {}
    return Finding(code, stored["message"], _severity(code, report), values=values)


def _severity(code: str, report: Report) -> Severity:
    if code in catalogue.OBSTACLES:
        return "note"
    if code == "beta_t_borderline":
        return "borderline"
    # What it did not measure is taken to be the graver case.
    values = {
        "bpm": report.get("heart_rate_bpm") or 60,
        "qtc_ms": report.get("qtc_ms"),
        "qtc_bazett_ms": report.get("qtc_ms"),
        "is_resting": report.get("options", {}).get("condition", "rest") == "rest",
        "is_acute": True,
        "is_certain": True,
        "is_ventricular": True,
    }
    return "urgent" if catalogue.severity_of(code, values) == "urgent" else "attention"
