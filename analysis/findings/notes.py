"""What a reader should know about a result, though it is no reason for the verdict."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.findings.lead_notes import lead_notes
from analysis.findings.shape import points_down, seems_swapped
from analysis.measurement.averaged_cycle import Measurement
from analysis.recording import Recording
from analysis.result import Finding, Result, Stretch


def is_left_out(result: Result, lead: str) -> bool:
    found = (*result.findings, *result.notes)
    return any(each.code == "lead_unreadable" and lead in each.leads for each in found)


def with_lead_notes(recording: Recording, result: Result, failed: list[Result]) -> Result:
    """Say so if the portrait is not of a recorded lead, or not of the first choice."""
    if result.lead not in recording.leads:
        note = finding("derived_lead", leads=(result.lead,))
    elif failed and not result.options.portrait_lead:
        skipped = ", ".join(each.lead for each in failed)
        note = finding("other_lead", leads=(result.lead,), skipped=skipped)
    else:
        return result
    return replace(result, notes=(note, *result.notes))


def measurement_notes(measurement: Measurement, context: Context) -> Iterator[Finding]:
    # The axis says more of a complex that points down.
    if not (measurement.leads and measurement.leads.axes):
        if seems_swapped(measurement.waves, context):
            yield finding("electrodes_swapped")
        elif points_down(measurement.waves) and context.lead in ("I", "II", None):
            yield finding("negative_qrs")
    yield from lead_notes(measurement, context)
    if measurement.symmetry and context.lead != "I":
        yield finding("rule_outside_lead_i", threshold=context.limits.beta_t)
    if measurement.symmetry and not context.at_rest:
        yield finding("rule_outside_rest", threshold=context.limits.beta_t)
    if context.high_pass_hz:
        code = "high_pass_distorts" if context.is_distorted else "high_pass_undone"
        yield finding(code, hz=context.high_pass_hz)
    if context.is_distorted:
        yield finding("st_t_not_judged")
    if not context.calibrated:
        yield finding("uncalibrated")


def signal_left_out(rejected: tuple[Stretch, ...]) -> Iterator[Finding]:
    if lost := [stretch for stretch in rejected if stretch.cause != "excluded"]:
        seconds = round(sum(stretch.end_s - stretch.start_s for stretch in lost), 3)
        longest = max(lost, key=lambda stretch: stretch.end_s - stretch.start_s)
        yield finding(
            "signal_left_out", start_s=longest.start_s, end_s=longest.end_s, seconds=seconds
        )
