"""Matching the leads of two results, whatever their files call them."""

from analysis.signals.leads import spelled
from webapp.ecg.recordings.models import Result, Verdict


def key(name: str) -> str:
    return spelled(name).casefold()


def read_in(result: Result) -> set[str]:
    """Return the keys of the leads that were judged, with those worked out from others."""
    if result.verdict == Verdict.UNREADABLE:
        return set()
    stored = result.lead_traces
    return {key(lead["name"]) for lead in stored if lead["is_read"]} or {key(result.lead)}


def codes_of(result: Result) -> set[str]:
    return {each.code for each in (*result.findings, *result.notes)}
