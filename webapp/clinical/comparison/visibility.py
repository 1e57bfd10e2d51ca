"""Whether one result could have made a statement that another made."""

from django.utils.translation import gettext as _

from analysis.findings.catalogue import OF_BETA_T, reaches
from analysis.result import Finding
from webapp.clinical.comparison import leads
from webapp.ecg.recordings.models import Result, Verdict
from webapp.ecg.recordings.rhythms import ATRIAL, UNSURE
from webapp.ecg.recordings.templatetags.clinical import length_of_time

# These come and go, so a much shorter recording may simply miss them.
PASSING = frozenset(
    {"pause", "dropped_beat", "escape_rhythm", "fast_oscillation", "flat_stretch", "mixed_shapes"}
    | {"run_of_extrasystoles", "frequent_extrasystoles", "couplets", "bigeminy", "trigeminy"}
    | {"ventricular_fibrillation", "ventricular_tachycardia", "av_block", "supraventricular_run"}
)
LEAST_SHARE_OF_LENGTH = 0.5
# Any lead shows these, calibrated or not. Every other statement needs its own leads.
OF_RHYTHM = PASSING | ATRIAL | {"slow_rate", "fast_rate", UNSURE}
# Fibrillation and flutter leave no P wave to judge, and no beat that is early or missing.
NEEDS_SINUS = frozenset(
    {"left_atrial_enlargement", "right_atrial_enlargement", "supraventricular_run", "dropped_beat"}
)
OF_SCORE = frozenset({"repolarisation_score", "score_borderline"})
# The value without which a statement cannot be made.
NEEDS = {
    **dict.fromkeys(OF_BETA_T, "beta_t"),
    **dict.fromkeys(OF_SCORE, "repolarisation_score"),
    **dict.fromkeys(("long_qtc", "short_qtc"), "qtc_ms"),
    **dict.fromkeys(("long_pr", "short_pr"), "pr_ms"),
}
# With one of these a result leaves a part of the cycle unjudged.
MASKS = frozenset(
    {"secondary_changes", "st_t_not_judged", "high_pass_distorts", "electrodes_swapped"}
    | {"left_bundle_branch_block", "paced", "pre_excitation"}
)
# A right block hides only these statements, in these leads.
OF_RIGHT_CHEST = frozenset({"st_depression", "inverted_t", "right_ventricular_hypertrophy"})
RIGHT_CHEST = frozenset({"v1", "v2", "v3"})
INFARCTIONS = frozenset({"inferior_infarction", "anterior_infarction", "lateral_infarction"})
# The fitted patterns have a say in these, and they need all twelve leads.
BY_PATTERN = INFARCTIONS | {
    *("abnormal_pattern", "left_ventricular_hypertrophy", "left_atrial_enlargement"),
    *("left_anterior_block", "left_bundle_branch_block"),
}
# A vague statement is not made beside one that explains it.
EXPLAINED_BY = {
    "wide_qrs": {"left_bundle_branch_block", "right_bundle_branch_block"},
    "deep_q": INFARCTIONS,
}


def why_not_shown(finding: Finding, own: Result, other: Result) -> str:
    """Return why the other result could not have made this statement; empty if it could."""
    if other.verdict == Verdict.UNREADABLE:
        return _("The other recording is unreadable.")
    if other.algorithm_version != own.algorithm_version:
        return _("The other was analysed by algorithm %s.") % other.algorithm_version
    lasts_s = other.report["duration_s"]
    is_paroxysm = finding.code in ATRIAL and finding.code != own.rhythm
    is_passing = is_paroxysm or finding.code in PASSING or finding.values.get("is_episode")
    if is_passing and lasts_s < LEAST_SHARE_OF_LENGTH * own.report["duration_s"]:
        return _("The other recording lasts only %s.") % length_of_time(lasts_s)
    if finding.code in ATRIAL and UNSURE in leads.codes_of(other):
        return _("The other recording’s rhythm is irregular, and may be the same.")
    if finding.code in NEEDS_SINUS | {UNSURE} and other.rhythm in ATRIAL:
        return _("The other recording is in %s.") % other.get_rhythm_display()
    if finding.code in OF_RHYTHM:
        return ""
    if finding.code in NEEDS and other.report[NEEDS[finding.code]] is None:
        return _("The other recording does not give that value.")
    if own.report["calibrated"] and not other.report["calibrated"]:
        return _("The other recording has no calibration.")
    if _is_explained(finding, other):
        return _("In the other recording, another statement may stand in its place.")
    if _is_masked(finding, own, other):
        return _("In the other recording, not all of the cycle could be judged.")
    if finding.code in OF_BETA_T and "rule_outside_rest" in leads.codes_of(other):
        return _("The other recording was not made at rest.")
    return _lack_of_leads(finding, own, other)


def _lack_of_leads(finding: Finding, own: Result, other: Result) -> str:
    needed = {leads.key(name) for name in finding.leads} or leads.read_in(own)
    if finding.code in OF_BETA_T | OF_SCORE:
        # These are judged in one lead, however many there are.
        is_same_lead = leads.key(own.lead) == leads.key(other.lead)
        return "" if is_same_lead else _("The other’s portrait is of lead %s.") % other.lead
    if not needed <= leads.read_in(other):
        return _("The other recording lacks a lead that this rests on.")
    has_patterns = [bool(result.report.get("class_scores")) for result in (own, other)]
    if finding.code in BY_PATTERN and has_patterns[0] != has_patterns[1]:
        return _("Only one of the two has all twelve leads, which this is weighed by.")
    if bool(own.leads) != bool(other.leads):
        return _("One lead and several are judged by different rules.")
    return ""


def _is_masked(finding: Finding, own: Result, other: Result) -> bool:
    theirs_alone = leads.codes_of(other) - leads.codes_of(own)
    is_right_chest = RIGHT_CHEST.intersection(map(leads.key, finding.leads))
    is_behind_block = is_right_chest and finding.code in OF_RIGHT_CHEST
    return bool(
        MASKS & theirs_alone or (is_behind_block and "right_bundle_branch_block" in theirs_alone)
    )


def _is_explained(finding: Finding, other: Result) -> bool:
    if finding.code == "abnormal_pattern":
        return any(reaches(each, finding.severity) for each in other.findings)
    return not leads.codes_of(other).isdisjoint(EXPLAINED_BY.get(finding.code, ()))
