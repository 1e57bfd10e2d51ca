"""Which statements appeared, went or changed between two results.

A statement is new, or gone, only if the other recording could have shown it.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.findings.catalogue import GRAVEST_FIRST, OBSTACLES
from analysis.result import Finding
from webapp.clinical.comparison import leads
from webapp.clinical.comparison.values import with_leads
from webapp.clinical.comparison.visibility import INFARCTIONS, why_not_shown
from webapp.ecg.recordings import rhythms
from webapp.ecg.recordings.models import Recording, Result
from webapp.ecg.recordings.templatetags.clinical import severity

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
# A lesser degree of another statement is compared with that one.
DEGREE_OF = {
    "high_voltage": "left_ventricular_hypertrophy",
    "incomplete_right_block": "right_bundle_branch_block",
    "left_axis_deviation": "left_anterior_block",
    "right_axis_deviation": "left_posterior_block",
    "score_borderline": "repolarisation_score",
    "beta_t_borderline": "symmetric_t",
}
# Their leads say where in the heart it is. Those of the others only say which criterion was met.
OF_A_WALL = INFARCTIONS | {"st_elevation", "st_depression", "inverted_t", "deep_q"}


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


def new_rhythm(earlier: Result, later: Result) -> str:
    """Say so if both name their main rhythm, and they differ."""
    if not (earlier.rhythm and later.rhythm) or earlier.rhythm == later.rhythm:
        return ""
    words = _("The rhythm has changed. Now: %s. Earlier: %s.")
    return words % (rhythms.name(later), rhythms.name(earlier))


def _by_code(recording: Recording, result: Result) -> dict[str, list[Finding]]:
    judged = recording.assess(result)
    found: dict[str, list[Finding]] = {}
    for finding in (*judged.findings, *judged.notes):
        found.setdefault(DEGREE_OF.get(finding.code, finding.code), []).append(finding)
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
    if _rank(finding) < _rank(before):
        obstacle = why_not_shown(finding, later, earlier)
        kind = "later_only" if obstacle else "graver"
        return Change(kind, finding, words, f"{remark} {obstacle}".strip())
    # A milder grade is no relief if the later recording could not have shown the graver one.
    if why_not_shown(before, earlier, later):
        return Change("same", finding, words, remark)
    shared = leads.read_in(earlier) & leads.read_in(later)
    is_located = earlier.leads and later.leads and finding.code in OF_A_WALL
    if is_located and (_keys(was) ^ _keys(now)) & shared:
        return Change("moved", finding, words, remark)
    return Change("milder" if _rank(finding) > _rank(before) else "same", finding, words, remark)


def _keys(findings: Iterable[Finding]) -> set[str]:
    return {leads.key(name) for each in findings for name in each.leads}


def _rank(finding: Finding) -> int:
    return GRAVEST_FIRST.index(finding.severity)
