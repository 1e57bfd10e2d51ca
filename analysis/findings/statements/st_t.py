"""ST depression and T inversion by territory. The Fourth Universal Definition, table 2."""

from collections.abc import Iterator

from analysis.findings.shape import AMBULATORY_ST_MV, LEAST_INVERSION_MV, ST_ERROR_MV
from analysis.findings.statements.chart import Chart, leads_of
from analysis.measurement.leads.cycle import LeadCycle
from analysis.result import Finding

# A healthy T wave may point down in these leads, and in V2 and V3 of the young.
ANY_T_WAVE, JUVENILE_LEADS, JUVENILE_YEARS = (
    ("III", "V1", "V3R", "V4R", "V5R", "V6R"),
    ("V2", "V3"),
    16,
)
# The fitted pattern confirms a change that is within its measuring error from this share.
CONFIRMS = 0.4


def st_t_findings(chart: Chart, explained: tuple[str, ...]) -> Iterator[Finding]:
    """`explained` are the leads in which a block changes ST and T by itself."""
    context, age = chart.context, chart.context.options.age_years
    limit_mv = context.limits.st_depression_mv
    spared = ANY_T_WAVE + (JUVENILE_LEADS if age is not None and age < JUVENILE_YEARS else ())

    def depth_mv(cycle: LeadCycle) -> float:
        """A segment that climbs back within 60 ms is neither level nor falling."""
        return -max(cycle.waves.st_j_level, cycle.waves.st_level)

    def depressed(least_mv: float) -> dict[str, list[str]]:
        return chart.in_neighbours(
            lambda name, c: name not in explained and depth_mv(c) >= least_mv
        )

    if found := depressed(limit_mv):
        clear_mv = max(limit_mv + ST_ERROR_MV, AMBULATORY_ST_MV if context.is_long else 0)
        st_mv = chart.by_lead(leads_of(found), lambda cycle: cycle.waves.st_level)
        yield chart.finding(
            "st_depression",
            leads_of(found),
            territories=list(found),
            mv=-min(st_mv.values()),
            st_by_lead_mv=st_mv,
            is_clear=bool(depressed(clear_mv)) or chart.resembles("st_t_change", CONFIRMS),
        )

    def is_inverted(name: str, cycle: LeadCycle) -> bool:
        return name not in explained + spared and -cycle.t_low >= LEAST_INVERSION_MV

    if found := chart.in_neighbours(is_inverted):
        yield chart.finding(
            "inverted_t",
            leads_of(found),
            territories=list(found),
            t_by_lead_mv=chart.by_lead(leads_of(found), lambda cycle: cycle.t_low),
            is_clear=True,
        )
