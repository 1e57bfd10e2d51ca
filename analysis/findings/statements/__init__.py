"""The statements that need several leads. docs/findings.md gives their criteria in full."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.findings.catalogue import revised
from analysis.findings.shape import shape_findings
from analysis.findings.statements import chambers
from analysis.findings.statements.chart import Chart, leads_of
from analysis.findings.statements.conduction import axis_findings, bundle_branch_block
from analysis.findings.statements.infarction import infarction_findings
from analysis.findings.statements.st_elevation import elevation_findings
from analysis.findings.statements.st_t import st_t_findings
from analysis.result import Finding
from analysis.signals.leads import lead_named

# A right bundle-branch block turns ST and T down in these leads.
RIGHT_CHEST = ("V1", "V2", "V3")
# With this many standard leads, Frank's and other extra leads add nothing to the criteria.
ENOUGH_STANDARD_LEADS = 8


def statements(chart: Chart, *, is_pre_excited: bool) -> list[Finding]:
    """Return them less those that only follow from another."""
    block = None if is_pre_excited else bundle_branch_block(chart)
    code = block.code if block else None
    found = [block] if block else []
    is_wide = chart.qrs_ms >= chart.context.limits.wide_qrs_ms
    if is_pre_excited or code == "left_bundle_branch_block" or (chart.is_paced and is_wide):
        if chart.context.calibrated:
            found += elevation_findings(chart, is_out_of_order=True)
        return [*found, chart.finding("secondary_changes")]
    if not chart.context.calibrated:
        return [*found, *lone_lead_findings(chart)]

    is_right_block = code == "right_bundle_branch_block"
    elevations = elevation_findings(chart, is_out_of_order=False)
    hypertrophy = chambers.left_hypertrophy(chart)
    return [
        *found,
        *axis_findings(chart),
        *([hypertrophy] if hypertrophy else ()),
        *(() if is_right_block else chambers.right_hypertrophy(chart)),
        *chambers.atrial_findings(chart),
        *chambers.low_voltage(chart),
        *infarction_findings(chart),
        # The late R wave of a right block falls to a negative T wave too.
        *(each for each in elevations if not (is_right_block and each.code == "brugada_pattern")),
        *st_t_findings(chart, RIGHT_CHEST if is_right_block else ()),
        *lone_lead_findings(chart),
    ]


def lone_lead_findings(chart: Chart) -> Iterator[Finding]:
    """A lead with no neighbour to agree with it is judged as a recording of that lead would be."""
    leads, context = chart.leads, chart.context
    paired = leads_of(chart.in_neighbours(lambda *_: True)) if context.calibrated else []
    covered = {cycle.name for cycle in chart.each(*paired, *(("aVR",) if paired else ()))}
    is_complete = len(leads.standard) >= ENOUGH_STANDARD_LEADS
    known = {cycle.name: cycle for cycle in leads.standard.values()}
    for name, cycle in (known if is_complete else leads.cycles | known).items():
        if name in covered:
            continue
        lead = next(
            (lead for lead, each in leads.standard.items() if each is cycle), lead_named(name)
        )
        is_first = lead == context.lead and (lead is not None or name == next(iter(leads.cycles)))
        waves = chart.measurement.waves if is_first and not leads.swap else cycle.waves
        for each in shape_findings(waves, replace(context, lead=lead)):
            if is_first or each.code in ("st_elevation", "st_depression"):
                yield revised(each, leads=(name,), in_leads=True)
            elif lead and not context.is_long and each.code in ("inverted_t", "deep_q"):
                # Walking about turns the T wave of a chest strap's lead; on the couch it stays.
                yield revised(each, leads=(name,), in_leads=True)
