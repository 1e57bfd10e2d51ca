"""Blocks of the bundle branches and their fascicles, and the axis: AHA/ACCF/HRS 2009, part III."""

from collections.abc import Iterator

from analysis.findings.statements.chart import Chart
from analysis.measurement.leads.cycle import LeadCycle
from analysis.result import Finding

# A block is complete from `wide_qrs_ms`, or from these durations below these ages.
CHILD_BLOCK_MS = ((4, 90.0), (16, 100.0))
# And incomplete over this range below that.
INCOMPLETE_RANGE_MS = 20.0
# In a right block the late R wave of V1 or V2 is this tall, and the S wave of I or V6 this wide.
LEAST_LATE_R_MV, WIDE_S_MS = 0.08, 40.0
# In a left block a lateral R wave peaks this late or lasts this long, and has no Q wave this deep.
LATE_R_PEAK_MS, BROAD_R_MS, SEPTAL_Q_MV = 60.0, 100.0, 0.1
NORMAL_AXIS_DEG = (-30, 90)
ANTERIOR_BLOCK_AXIS_DEG, POSTERIOR_BLOCK_AXIS_DEG = (-90, -45), (110, 180)
# A child's axis lies further to the right.
ADULT_YEARS, CHILD_RIGHT_AXIS_DEG = 16, 120
MARKED_RIGHT_AXIS_DEG = 120
# A fitted pattern confirms a rule from the first share, and overrules its doubt from the second.
CONFIRMS, SETTLES = 0.3, 0.5


def bundle_branch_block(chart: Chart) -> Finding | None:
    qrs_ms, block_ms = chart.qrs_ms, _block_ms(chart)
    late_r = [name for name in ("V1", "V2") if (c := chart.get(name)) and _ends_in_r(c)]
    if chart.is_paced or qrs_ms < block_ms - INCOMPLETE_RANGE_MS:
        return None
    if late_r and (late_r[0] == "V1" or chart.resembles("right_block", CONFIRMS)):
        wide_s = [name for name in ("I", "V6") if (c := chart.get(name)) and _ends_in_s(c)]
        if qrs_ms >= block_ms and (wide_s or chart.resembles("right_block", CONFIRMS)):
            return chart.finding("right_bundle_branch_block", late_r + wide_s, qrs_ms=qrs_ms)
        if qrs_ms < block_ms and chart.resembles("right_block", CONFIRMS, unknown=bool(wide_s)):
            return chart.finding("incomplete_right_block", late_r + wide_s, qrs_ms=qrs_ms)
    if qrs_ms >= block_ms and (v1 := chart.get("V1")) and v1.qrs_area < 0 and not _ends_in_r(v1):
        broad = [n for n in ("I", "aVL", "V5", "V6") if (c := chart.get(n)) and _is_broad_r(c)]
        has_q = any(-cycle.q.mv >= SEPTAL_Q_MV for cycle in chart.each("I", "V5", "V6"))
        is_typical = len(broad) >= 2 and not has_q
        if broad and chart.resembles(
            "left_or_other_block", CONFIRMS if is_typical else SETTLES, unknown=is_typical
        ):
            return chart.finding("left_bundle_branch_block", ["V1", *broad], qrs_ms=qrs_ms)
    return None


def axis_findings(chart: Chart) -> Iterator[Finding]:
    """Yield a fascicular block, or else a bare deviation of the axis."""
    if (axis := chart.qrs_axis_deg) is None:
        return
    age = chart.context.options.age_years
    right = CHILD_RIGHT_AXIS_DEG if age is not None and age < ADULT_YEARS else NORMAL_AXIS_DEG[1]
    high, low = chart.each("I", "aVL"), chart.each("III", "aVF")
    leads = ("I", "aVL", "III", "aVF")
    if axis < NORMAL_AXIS_DEG[0]:
        is_typical = (
            ANTERIOR_BLOCK_AXIS_DEG[0] <= axis <= ANTERIOR_BLOCK_AXIS_DEG[1]
            and all(map(_is_rs, low))
            and any(cycle.r.mv > cycle.depth for cycle in high)
        )
        if chart.resembles(
            "fascicular_block", CONFIRMS if is_typical else SETTLES, unknown=is_typical
        ):
            yield chart.finding("left_anterior_block", leads, axis_deg=axis)
        else:
            is_marked = axis <= ANTERIOR_BLOCK_AXIS_DEG[1]
            yield chart.finding(
                "left_axis_deviation", ("I", "II", "aVF"), axis_deg=axis, is_marked=is_marked
            )
    elif axis > right:
        is_typical = (
            axis >= max(POSTERIOR_BLOCK_AXIS_DEG[0], right)
            and all(map(_is_rs, high))
            and all(cycle.q.mv < 0 and cycle.r.mv > cycle.depth for cycle in low)
        )
        if is_typical:
            is_clear = chart.resembles("fascicular_block", CONFIRMS)
            yield chart.finding("left_posterior_block", leads, axis_deg=axis, is_clear=is_clear)
        else:
            is_marked = axis >= MARKED_RIGHT_AXIS_DEG
            yield chart.finding(
                "right_axis_deviation", ("I", "aVF"), axis_deg=axis, is_marked=is_marked
            )


def _block_ms(chart: Chart) -> float:
    age, adult_ms = chart.context.options.age_years, chart.context.limits.wide_qrs_ms
    return next((ms for years, ms in CHILD_BLOCK_MS if age is not None and age < years), adult_ms)


def _ends_in_r(cycle: LeadCycle) -> bool:
    lobes = cycle.lobes
    late = [lobe for lobe in lobes[-2:] if lobe.mv >= LEAST_LATE_R_MV and lobe is not lobes[0]]
    return cycle.terminal_mv > 0 and bool(late or (lobes and lobes[-1].mv >= LEAST_LATE_R_MV))


def _ends_in_s(cycle: LeadCycle) -> bool:
    return cycle.terminal_mv < 0 and (cycle.s.ms > WIDE_S_MS or cycle.s.ms > cycle.r.ms)


def _is_broad_r(cycle: LeadCycle) -> bool:
    r = cycle.r
    return r.mv > cycle.depth and (r.peak_ms > LATE_R_PEAK_MS or r.ms >= BROAD_R_MS)


def _is_rs(cycle: LeadCycle) -> bool:
    return cycle.first_r.mv > 0 and -cycle.s.mv > cycle.r.mv
