"""All findings on one averaged cycle, less those that only follow from another."""

from analysis.findings.catalogue import finding, reaches, revised
from analysis.findings.context import Context
from analysis.findings.intervals import interval_findings
from analysis.findings.repolarisation import score_findings, symmetry_findings
from analysis.findings.resemblance import outweighed, pattern_findings
from analysis.findings.shape import points_down, shape_findings
from analysis.findings.statements import statements
from analysis.findings.statements.chart import Chart
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.score import Score
from analysis.result import Finding

# The ventricles are excited out of order, so they recover out of order too.
PRIMARY = frozenset({"wide_qrs", "pre_excitation"})
BLOCKS = frozenset({"left_bundle_branch_block", "right_bundle_branch_block"})
SECONDARY = frozenset(
    {
        "st_depression",
        "st_elevation",
        "deep_q",
        "long_qtc",
        "short_qtc",
        "symmetric_t",
        "beta_t_borderline",
    }
    | {"flat_t", "biphasic_t", "inverted_t", "upright_t_in_avr", "tall_t"}
    | {"repolarisation_score", "score_borderline"}
)
BENT_BY_A_FILTER = SECONDARY - {"deep_q", "long_qtc", "short_qtc"}
# No recorder's filter moves the ST segment this far.
BEYOND_A_FILTER_MV = 0.25


def cycle_findings(
    measurement: Measurement, score: Score | None, context: Context, *, is_paced: bool
) -> list[Finding]:
    if (leads := measurement.leads) and len(leads.cycles) > 1:
        return _of_many_leads(Chart(measurement, leads, context, is_paced), score)
    found = [
        *interval_findings(measurement, context),
        *shape_findings(measurement.waves, context),
        *symmetry_findings(measurement.symmetry, score, context),
        *(score_findings(score, context) if score else ()),
    ]
    if context.is_distorted:
        found = [each for each in found if not _may_be_the_filters(each)]
    if is_paced:
        found = [each for each in found if each.code not in ("pre_excitation", "short_pr")]
    # A pacemaker that paces the atria alone leaves the complex narrow, and the T wave its own.
    is_out_of_order = any(
        each.code in PRIMARY and (is_paced or reaches(each, "attention")) for each in found
    )
    if not is_out_of_order:
        return found
    kept = [each for each in found if each.code not in SECONDARY]
    # Sgarbossa's sign: an elevation on the side of the complex is not of the complex's making.
    if not points_down(measurement.waves):
        kept += [each for each in found if each.code == "st_elevation"]
    return [*kept, finding("secondary_changes")]


def _of_many_leads(chart: Chart, score: Score | None) -> list[Finding]:
    measurement, context = chart.measurement, chart.context
    intervals = list(interval_findings(measurement, context))
    if chart.is_paced:
        intervals = [each for each in intervals if each.code not in ("pre_excitation", "short_pr")]
    is_pre_excited = any(each.code == "pre_excitation" for each in intervals)
    stated = statements(chart, is_pre_excited=is_pre_excited)
    codes = {each.code for each in stated}

    own = list(symmetry_findings(measurement.symmetry, score, context))
    if score:
        own += score_findings(score, context)
    if measurement.patterns:
        own = list(outweighed(own, measurement.patterns, context))
    if codes & BLOCKS or "secondary_changes" in codes:
        own, intervals = [], [each for each in intervals if each.code not in SECONDARY]
    if codes & BLOCKS:
        intervals = [each for each in intervals if each.code != "wide_qrs"]
    elif any(each.code == "wide_qrs" and reaches(each, "attention") for each in intervals):
        own, intervals = [], [each for each in intervals if each.code not in SECONDARY]
    first = next(iter(chart.leads.cycles))
    found = [*intervals, *stated, *(revised(each, leads=(first,)) for each in own)]
    if context.is_distorted:
        return [each for each in found if not _may_be_the_filters(each)]
    return [*found, *pattern_findings(measurement.patterns, found, context)]


def _may_be_the_filters(found: Finding) -> bool:
    if found.code in ("st_elevation", "st_depression"):
        return bool(found.values["mv"] < BEYOND_A_FILTER_MV)
    if found.code == "inverted_t":
        return not found.values["is_clear"]
    return found.code in BENT_BY_A_FILTER
