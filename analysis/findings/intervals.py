"""Findings on PR, QRS and QT."""

from collections.abc import Iterator

from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.measurement.averaged_cycle import Measurement
from analysis.result import Finding

# Beyond these a value outweighs its measuring error, which docs/validation.md gives.
QRS_ERROR_MS, QT_ERROR_MS = 8.0, 10.0
# A QTc this long counts by Fridericia's formula alone: at a slow rate, Bazett's hides it.
MARKED_QTC_MS = 500.0
# The European guidelines on sudden death (2015) diagnose a short QT from here.
SHORT_QTC_MS = 340.0
# A complex that takes this long to half its height is slurred; a healthy one takes half as long.
SLURRED_UPSTROKE_S = 0.028


def interval_findings(measurement: Measurement, context: Context) -> Iterator[Finding]:
    limits = context.limits
    if (qrs_ms := measurement.qrs_ms) and qrs_ms >= limits.wide_qrs_ms:
        is_clear = qrs_ms >= limits.wide_qrs_ms + QRS_ERROR_MS
        yield finding("wide_qrs", qrs_ms=qrs_ms, is_clear=is_clear)
    if pr_ms := measurement.pr_ms:
        yield from _pr(pr_ms, _upstroke_s(measurement), context)
    if (qtc_ms := measurement.qtc_ms) and (bazett_ms := measurement.qtc_bazett_ms):
        # Of several leads, the one with the tallest T wave shows its end best.
        every = (
            [cycle.waves for cycle in measurement.leads.cycles.values()]
            if measurement.leads
            else []
        )
        waves = max(every, key=lambda each: each.t_amplitude or 0, default=measurement.waves)
        # The end of a low or inverted T wave is too often a U wave's to send anyone for help.
        is_tall = not context.calibrated or (waves.t_amplitude or 0) >= limits.low_t_mv
        yield from _qt(qtc_ms, bazett_ms, waves.t_wave == "upright" and is_tall, context)


def _upstroke_s(measurement: Measurement) -> float:
    """Of several leads, a third must show a delta wave: one alone is often slurred by its axis."""
    if measurement.leads is None:
        return measurement.waves.upstroke_s
    times_s = sorted(cycle.waves.upstroke_s for cycle in measurement.leads.cycles.values())
    return times_s[len(times_s) * 2 // 3 - (len(times_s) < 3)]


def _pr(pr_ms: float, upstroke_s: float, context: Context) -> Iterator[Finding]:
    limits = context.limits
    if pr_ms >= limits.long_pr_ms:
        yield finding("long_pr", pr_ms=pr_ms)
    elif pr_ms < limits.short_pr_ms and upstroke_s >= SLURRED_UPSTROKE_S:
        yield finding("pre_excitation", pr_ms=pr_ms)
    elif pr_ms < limits.short_pr_ms:
        yield finding("short_pr", pr_ms=pr_ms)


def _qt(qtc_ms: float, bazett_ms: float, has_plain_t: bool, context: Context) -> Iterator[Finding]:
    """Each formula has its own limit. Away from 60 beats a minute they part, and one is wrong."""
    limits = context.limits
    lower_ms = limits.qtc_men_lower_ms if context.options.sex == "male" else 0
    limit_ms, bazett_limit_ms = limits.long_qtc_ms - lower_ms, limits.long_qtc_bazett_ms - lower_ms
    excess_ms = (qtc_ms - limit_ms, bazett_ms - bazett_limit_ms)
    if max(qtc_ms, bazett_ms) <= SHORT_QTC_MS and has_plain_t:
        yield finding("short_qtc", qtc_ms=qtc_ms, qtc_bazett_ms=bazett_ms)
    if max(excess_ms) >= 0:
        agree = min(excess_ms) >= 0 and max(excess_ms) >= QT_ERROR_MS
        yield finding(
            "long_qtc",
            qtc_ms=qtc_ms,
            qtc_bazett_ms=bazett_ms,
            limit_ms=limit_ms,
            bazett_limit_ms=bazett_limit_ms,
            is_clear=(agree and not context.is_long) or qtc_ms >= max(MARKED_QTC_MS, limit_ms),
            is_certain=has_plain_t and not context.is_long,
        )
