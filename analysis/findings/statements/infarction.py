"""Q waves of an earlier infarction: the Fourth Universal Definition, table 3."""

from collections.abc import Iterator

from analysis.findings.shape import LEAST_Q_MS, LEAST_Q_MV
from analysis.findings.statements.chart import Chart
from analysis.measurement.leads.cycle import LeadCycle
from analysis.result import Finding

# In V2 and V3 any Q wave of this length counts.
ANTERIOR_Q_MS = 20.0
# A Q wave that falls short of its limits is a doubtful one from these.
DOUBTFUL_Q_MS, DOUBTFUL_Q_MV = 16.0, 0.04
# So is an R wave this small before a deep S: what a scar leaves of it.
LOST_R_MV = {"inferior": 0.12, "anterior": 0.2}
# A lateral Q wave is a healthy septal one below this share of its R.
LATERAL_Q_TO_R = 0.2
# The fitted pattern confirms Q waves that meet the limits from the first share, and lets
# doubtful ones count from the second.
CONFIRMS, SETTLES = 0.25, 0.33
WALL_LEADS = {"inferior": ("II", "III", "aVF"), "anterior": ("V2", "V3", "V4")}


def infarction_findings(chart: Chart) -> Iterator[Finding]:
    met = chart.in_neighbours(_is_pathological)
    for wall, names in WALL_LEADS.items():
        code = f"{wall}_infarction"
        doubtful = [n for n in names if (c := chart.get(n)) and _is_doubtful(c, LOST_R_MV[wall])]
        if wall in met:
            is_clear = chart.resembles(code, CONFIRMS, unknown=_are_deep(chart, met[wall]))
            yield _finding(chart, code, met[wall], is_clear=is_clear)
        elif doubtful and chart.resembles(code, SETTLES):
            yield _finding(chart, code, doubtful, is_clear=True, is_by_pattern=True)
    lateral = met.get("lateral", [])
    if lateral and _are_deep(chart, lateral):
        yield _finding(chart, "lateral_infarction", lateral, is_clear=True)


def _finding(chart: Chart, code: str, leads: list[str], **values: bool) -> Finding:
    """Without a pattern behind them, shallow Q waves are too common in the healthy to be named."""
    q_ms, q_mv = chart.by_lead(leads, lambda c: c.q.ms), chart.by_lead(leads, lambda c: -c.q.mv)
    if not values["is_clear"]:
        return chart.finding("deep_q", leads, q_ms=max(q_ms.values()), in_leads=True)
    r_mv = chart.by_lead(leads, lambda cycle: cycle.r.mv)
    return chart.finding(
        code, leads, q_by_lead_ms=q_ms, q_by_lead_mv=q_mv, r_by_lead_mv=r_mv, **values
    )


def _is_pathological(name: str, cycle: LeadCycle) -> bool:
    least_ms = ANTERIOR_Q_MS if name in ("V2", "V3") else LEAST_Q_MS
    return cycle.q.ms >= least_ms and -cycle.q.mv >= LEAST_Q_MV


def _is_doubtful(cycle: LeadCycle, lost_r_mv: float) -> bool:
    has_q = cycle.q.ms >= DOUBTFUL_Q_MS and -cycle.q.mv >= DOUBTFUL_Q_MV
    return has_q or cycle.first_r.mv < min(lost_r_mv, cycle.depth)


def _are_deep(chart: Chart, leads: list[str]) -> bool:
    return sum(-c.q.mv >= LATERAL_Q_TO_R * c.r.mv for c in chart.each(*leads)) >= 2
