"""Which statements appeared, went or changed between two results.

A statement is new, or gone, only if the other recording could have shown it.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.findings.catalogue import GRAVEST_FIRST, OBSTACLES, OF_BETA_T
from analysis.result import Finding
from webapp.clinical.comparison import leads
from webapp.clinical.comparison.values import with_leads
from webapp.ecg.recordings.models import Recording, Result, Verdict
from webapp.ecg.recordings.templatetags.clinical import length_of_time, severity

# In the order of the page.
KINDS = {
    "new": gettext_lazy("New"),
    "graver": gettext_lazy("Graver"),
    "moved": gettext_lazy("Other leads"),
    "later_only": gettext_lazy("Later only"),
    "milder": gettext_lazy("Milder"),
    "gone": gettext_lazy("Gone"),
    "earlier_only": gettext_lazy("Earlier only"),
    "same": gettext_lazy("In both"),
}
# They speak of the recording, and not of the heart.
OF_SIGNAL = OBSTACLES | {"st_t_not_judged", "lead_unreadable", "electrodes_swapped"}
# These come and go, so a much shorter recording may simply miss them.
PASSING = frozenset(
    {"pause", "dropped_beat", "fast_oscillation", "flat_stretch", "mixed_shapes"}
    | {"run_of_extrasystoles", "frequent_extrasystoles"}
)
LEAST_SHARE_OF_LENGTH = 0.5
# Any lead shows these, calibrated or not. Every other statement needs its own leads.
OF_RHYTHM = PASSING | {
    *("slow_rate", "fast_rate", "irregular_rhythm", "atrial_fibrillation", "atrial_flutter")
}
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


@dataclass(frozen=True)
class Change:
    kind: str
    # The later one, if both results have it.
    finding: Finding
    words: str
    remark: str = ""

    @property
    def label(self) -> str:
        return str(KINDS[self.kind])


def changes(earlier: Recording, later: Recording) -> list[Change]:
    """Return every statement that bears on either verdict: changes first, then by severity."""
    first, second = earlier.result, later.result
    assert first
    assert second
    before, after = _by_code(earlier, first), _by_code(later, second)
    found = []
    for code in after | before:
        was, now = before.get(code, []), after.get(code, [])
        if code in OF_SIGNAL or all(each.severity == "note" for each in (*was, *now)):
            continue
        if was and now:
            found += [_in_both(each, was, now, first, second) for each in now]
        else:
            found += [_in_one(each, second, first, "new", "later_only") for each in now]
            found += [_in_one(each, first, second, "gone", "earlier_only") for each in was]
    return sorted(found, key=lambda each: (list(KINDS).index(each.kind), _rank(each.finding)))


def why_not_shown(finding: Finding, own: Result, other: Result) -> str:
    """Return why the other result could not have made this statement; empty if it could."""
    if other.verdict == Verdict.UNREADABLE:
        return _("The other recording is unreadable.")
    if other.algorithm_version != own.algorithm_version:
        return _("The other was analysed by algorithm %s.") % other.algorithm_version
    lasts_s = other.report["duration_s"]
    is_passing = finding.code in PASSING or finding.values.get("is_episode")
    if is_passing and lasts_s < LEAST_SHARE_OF_LENGTH * own.report["duration_s"]:
        return _("The other recording lasts only %s.") % length_of_time(lasts_s)
    if finding.code in OF_RHYTHM:
        return ""
    if finding.code in NEEDS and other.report[NEEDS[finding.code]] is None:
        return _("The other recording does not give that value.")
    if own.report["calibrated"] and not other.report["calibrated"]:
        return _("The other recording has no calibration.")
    if (MASKS & leads.codes_of(other)) - leads.codes_of(own):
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
    if bool(own.leads) != bool(other.leads):
        return _("One lead and several are judged by different rules.")
    return ""


def _by_code(recording: Recording, result: Result) -> dict[str, list[Finding]]:
    judged = recording.assess(result)
    found: dict[str, list[Finding]] = {}
    for finding in (*judged.findings, *judged.notes):
        found.setdefault(finding.code, []).append(finding)
    return found


def _in_one(finding: Finding, own: Result, other: Result, kind: str, unsure: str) -> Change:
    obstacle = why_not_shown(finding, own, other)
    return Change(unsure if obstacle else kind, finding, with_leads(finding, own), obstacle)


def _in_both(
    finding: Finding, was: list[Finding], now: list[Finding], earlier: Result, later: Result
) -> Change:
    # A statement that is made for several territories is set against the nearest one.
    before = max(was, key=lambda each: len(_keys([each]) & _keys([finding])))
    words = with_leads(finding, later)
    remark = _("Earlier: %s. %s") % (severity(before), with_leads(before, earlier))
    if _rank(finding) < _rank(before) and not why_not_shown(finding, later, earlier):
        return Change("graver", finding, words, remark)
    # A milder grade is no relief if the later recording could not have shown the graver one.
    if why_not_shown(before, earlier, later):
        return Change("same", finding, words, remark)
    shared = leads.read_in(earlier) & leads.read_in(later)
    if earlier.leads and later.leads and (_keys(was) ^ _keys(now)) & shared:
        return Change("moved", finding, words, remark)
    return Change("milder" if _rank(finding) > _rank(before) else "same", finding, words, remark)


def _keys(findings: Iterable[Finding]) -> set[str]:
    return {leads.key(name) for each in findings for name in each.leads}


def _rank(finding: Finding) -> int:
    return GRAVEST_FIRST.index(finding.severity)
