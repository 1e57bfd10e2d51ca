"""Hypertrophy, atrial enlargement and low voltage: AHA/ACCF/HRS 2009, part V."""

from collections.abc import Iterator

import numpy as np

from analysis.cycles.averaging import RATE_HZ
from analysis.findings.sentences import gettext_noop
from analysis.findings.statements.chart import Chart
from analysis.findings.statements.conduction import ADULT_YEARS
from analysis.result import MV_DECIMALS, Finding

SOKOLOW_MV, CORNELL_MEN_MV, CORNELL_WOMEN_MV, AVL_MV, GUBNER_MV = 3.5, 2.8, 2.0, 1.1, 2.5
# Voltage by itself is common in the healthy, and more so below this age.
YOUNG_YEARS = 35
# The fitted pattern confirms a voltage over its limit from the first share. From the second it
# lets one count that reaches only the third share of its limit.
CONFIRMS, SETTLES, NEAR_LIMIT_SHARE = 0.25, 0.35, 0.8
# The right ventricle: a tall R in V1, with a right axis or a deep lateral S.
TALL_V1_MV, RIGHT_AXIS_DEG, DEEP_LATERAL_S_MV = 0.6, 90, 0.7
# The left atrium: a long P wave, whose last part in V1 has this area, a small square of the paper.
LONG_P_MS, TERMINAL_FORCE_MV_MS = 120.0, 4.0
ATRIAL_CONFIRMS = 0.15
# The right atrium: a tall P wave in II.
TALL_P_MV = 0.25
LOW_LIMB_MV, LOW_CHEST_MV = 0.5, 1.0
LIMB, CHEST = ("I", "II", "III", "aVR", "aVL", "aVF"), ("V1", "V2", "V3", "V4", "V5", "V6")


def left_hypertrophy(chart: Chart) -> Finding | None:
    options = chart.context.options
    cornell_mv = CORNELL_WOMEN_MV if options.sex == "female" else CORNELL_MEN_MV
    # A criterion, its limit, the leads whose tallest R counts, and the lead whose S is added.
    criteria = (
        (gettext_noop("Sokolow and Lyon's index"), SOKOLOW_MV, ("V5", "V6"), ("V1",)),
        (gettext_noop("Cornell's index"), cornell_mv, ("aVL",), ("V3",)),
        (gettext_noop("R in aVL"), AVL_MV, ("aVL",), ()),
        (gettext_noop("Gubner's index"), GUBNER_MV, ("I",), ("III",)),
    )
    sums = [
        (max(c.r.mv for c in tall) + sum(c.depth for c in deep), limit_mv, name, (*rs, *ss))
        for name, limit_mv, rs, ss in criteria
        if (tall := chart.each(*rs)) and len(deep := chart.each(*ss)) == len(ss)
    ]
    if not sums:
        return None
    mv, limit_mv, name, leads = max(sums, key=lambda each: each[0] / each[1])
    values = {"criterion": name, "mv": round(mv, 2), "limit_mv": limit_mv}
    if mv >= limit_mv and chart.resembles("ventricular_hypertrophy", CONFIRMS):
        return chart.finding("left_ventricular_hypertrophy", leads, **values)
    if mv >= NEAR_LIMIT_SHARE * limit_mv and chart.resembles("ventricular_hypertrophy", SETTLES):
        return chart.finding("left_ventricular_hypertrophy", leads, is_by_pattern=True, **values)
    if mv >= limit_mv:
        is_older = (options.age_years or 0) >= YOUNG_YEARS
        return chart.finding("high_voltage", leads, is_older=is_older, **values)
    return None


def right_hypertrophy(chart: Chart) -> Iterator[Finding]:
    v1, axis = chart.get("V1"), chart.qrs_axis_deg
    age = chart.context.options.age_years
    # A child's right ventricle is the larger by nature.
    if v1 is None or v1.r.mv < max(TALL_V1_MV, v1.depth) or (age is not None and age < ADULT_YEARS):
        return
    deep = [n for n in ("V5", "V6") if (c := chart.get(n)) and c.depth >= DEEP_LATERAL_S_MV]
    has_right_axis = axis is not None and axis > RIGHT_AXIS_DEG
    if has_right_axis or deep:
        mv = round(v1.r.mv, 2)
        yield chart.finding(
            "right_ventricular_hypertrophy", ("V1", *deep), mv=mv, is_clear=has_right_axis
        )


def atrial_findings(chart: Chart) -> Iterator[Finding]:
    if (p := chart.leads.marks.p) is None:
        return
    if (two := chart.get("II")) and two.p_wave.max() > TALL_P_MV:
        yield chart.finding("right_atrial_enlargement", ("II",), mv=round(two.p_wave.max(), 2))
    if v1 := chart.get("V1"):
        p_ms = round(1000 * (p.offset - p.onset) / RATE_HZ)
        late = v1.p_wave[v1.p_wave.argmax() :]
        force = float(-late.min() * 1000 * np.sum(late < 0) / RATE_HZ)
        is_typical = p_ms >= LONG_P_MS and force >= TERMINAL_FORCE_MV_MS
        if is_typical and chart.resembles("atrial_enlargement", ATRIAL_CONFIRMS, unknown=True):
            yield chart.finding(
                "left_atrial_enlargement", ("II", "V1"), p_ms=p_ms, force=round(force, 1)
            )


def low_voltage(chart: Chart) -> Iterator[Finding]:
    for names, limit_mv in ((LIMB, LOW_LIMB_MV), (CHEST, LOW_CHEST_MV)):
        spans = [cycle.waves.qrs_span for cycle in chart.each(*names)]
        if len(spans) >= len(names) - 1 and max(spans) < limit_mv:
            yield chart.finding(
                "low_voltage", names, mv=round(max(spans), MV_DECIMALS), in_leads=True
            )
            return
