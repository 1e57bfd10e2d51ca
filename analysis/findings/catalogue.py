"""The one table of findings: how grave each is, and whether it can be accepted as usual.

A rule says that a finding is there, and gives its values. Everything else is read here, by the
analysis and by every page, paper and export. docs/findings.md gives the limits' sources.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from analysis.findings.sentences import sentence
from analysis.result import Finding, Severity

GRAVEST_FIRST: tuple[Severity, ...] = ("urgent", "attention", "borderline", "note")
Test = Callable[[Mapping[str, Any]], bool]


def _never(values: Mapping[str, Any]) -> bool:
    return False


def _is(name: str) -> Test:
    return lambda values: bool(values.get(name))


def _is_not(name: str) -> Test:
    return lambda values: not values.get(name)


def _from(name: str, limit: float) -> Test:
    return lambda values: values.get(name) is not None and values[name] >= limit


def _under(name: str, limit: float) -> Test:
    return lambda values: values.get(name) is not None and values[name] < limit


def _both(first: Test, second: Test) -> Test:
    return lambda values: first(values) and second(values)


@dataclass(frozen=True)
class Entry:
    """A finding has the gravest severity whose test its values meet, or else `severity`."""

    severity: Severity
    urgent: Test = _never
    attention: Test = _never
    borderline: Test = _never
    # A clinician may accept it as usual for the person, unless it is urgent.
    acceptable: bool = True
    # Nor does an acceptance cover this degree of it.
    beyond_acceptance: Test = _never
    # Rest and fresh electrodes will not change it, so another recording only delays the clinician.
    lasting: bool = False


# A value is clear of its limit once it is beyond it by more than its own measuring error.
_CLEAR = _is("is_clear")
# A long recording holds sleep and exertion, so only a short one is judged as at rest.
_RESTING = _is("is_resting")
_OBSTACLE = Entry("note", acceptable=False)
_NOTE = Entry("note")
_LASTING = Entry("attention", lasting=True)

# Findings of one severity are listed in this order.
TABLE: dict[str, Entry] = {
    "ventricular_fibrillation": Entry("urgent", acceptable=False),
    "ventricular_tachycardia": Entry(
        "attention", _is("is_certain"), acceptable=False, lasting=True
    ),
    "fast_oscillation": Entry("attention", _is_not("is_doubtful"), acceptable=False, lasting=True),
    "st_elevation": Entry("borderline", _is("is_acute"), _CLEAR, acceptable=False, lasting=True),
    "av_block": Entry("attention", _is("is_complete"), acceptable=False, lasting=True),
    "pause": Entry("urgent", acceptable=False),
    "run_of_extrasystoles": Entry(
        "borderline", _is("is_ventricular"), _is("is_marked"), acceptable=False, lasting=True
    ),
    **dict.fromkeys(("atrial_fibrillation", "atrial_flutter"), _LASTING),
    **dict.fromkeys(("inferior_infarction", "anterior_infarction", "lateral_infarction"), _LASTING),
    "brugada_pattern": _LASTING,
    "st_depression": Entry("borderline", attention=_CLEAR, acceptable=False, lasting=True),
    **dict.fromkeys(("irregular_rhythm", "escape_rhythm"), Entry("attention")),
    "supraventricular_run": Entry("borderline", attention=_is("is_marked"), lasting=True),
    "paced": _LASTING,
    "pre_excitation": _LASTING,
    **dict.fromkeys(("left_bundle_branch_block", "right_bundle_branch_block"), _LASTING),
    "wide_qrs": Entry("borderline", attention=_CLEAR, lasting=True),
    "long_qtc": Entry(
        "borderline",
        urgent=_both(_is("is_certain"), _both(_from("qtc_ms", 500), _from("qtc_bazett_ms", 500))),
        attention=_CLEAR,
        beyond_acceptance=_from("qtc_ms", 500),
    ),
    "short_qtc": Entry("borderline", attention=_under("qtc_bazett_ms", 321), lasting=True),
    "slow_rate": Entry(
        "note",
        urgent=_both(_RESTING, _under("bpm", 40)),
        attention=lambda values: values["bpm"] < (45 if values["is_resting"] else 35),
        borderline=_under("bpm", 40),
    ),
    "fast_rate": Entry(
        "borderline",
        urgent=_both(_RESTING, _from("bpm", 131)),
        attention=lambda values: values["bpm"] >= (120 if values["is_resting"] else 150),
    ),
    # Sleep slows a healthy sinus node as much now and then.
    "dropped_beat": Entry("borderline", attention=_is_not("is_ambulatory"), lasting=True),
    "left_ventricular_hypertrophy": _LASTING,
    "right_ventricular_hypertrophy": Entry("borderline", attention=_CLEAR, lasting=True),
    "left_anterior_block": _LASTING,
    "left_posterior_block": Entry("borderline", attention=_CLEAR, lasting=True),
    "abnormal_pattern": Entry("borderline", attention=_CLEAR),
    "repolarisation_score": Entry("note", attention=_is("counts"), borderline=_is("is_outweighed")),
    "inverted_t": Entry("borderline", attention=_CLEAR),
    "upright_t_in_avr": Entry("borderline", attention=_CLEAR),
    "deep_q": Entry("borderline", attention=_CLEAR),
    **dict.fromkeys(("bigeminy", "trigeminy"), Entry("attention")),
    "couplets": Entry("borderline"),
    "frequent_extrasystoles": Entry("borderline", attention=_is("is_marked")),
    "mixed_shapes": Entry("attention"),
    # A loose electrode or a pause, and neither is anybody's norm.
    "flat_stretch": Entry("attention", acceptable=False),
    "symmetric_t": Entry("borderline", attention=_is("counts_fully")),
    "score_borderline": Entry("borderline"),
    "biphasic_t": Entry("borderline", attention=_is("is_unscored")),
    "flat_t": Entry("borderline", attention=_is("is_unscored")),
    "tall_t": Entry("borderline"),
    "long_pr": Entry("borderline", attention=_from("pr_ms", 300), lasting=True),
    "short_pr": Entry("note", borderline=_under("pr_ms", 90)),
    "incomplete_right_block": Entry("borderline", lasting=True),
    **dict.fromkeys(("left_atrial_enlargement", "right_atrial_enlargement"), Entry("borderline")),
    **dict.fromkeys(
        ("left_axis_deviation", "right_axis_deviation"), Entry("note", borderline=_is("is_marked"))
    ),
    "high_voltage": Entry("note", borderline=_is("is_older")),
    "beta_t_borderline": Entry("note", borderline=_is("counts_fully")),
    # With half of the cycle unjudged, "No findings" would say too much.
    "st_t_not_judged": Entry("borderline"),
    # So it would where a fault hides a wall, or where the leads had to be put back in order.
    "lead_unreadable": Entry("note", borderline=_is("hides_a_wall"), acceptable=False),
    "electrodes_swapped": Entry("note", borderline=_is("cables"), acceptable=False),
    **dict.fromkeys(("low_voltage", "early_repolarisation", "not_judged"), _NOTE),
    # Why a recording is unreadable. They say nothing of the heart.
    **dict.fromkeys(("too_short", "sampling_rate_too_low", "flat_line", "mains_hum"), _OBSTACLE),
    **dict.fromkeys(
        ("no_heartbeat", "too_noisy", "too_little_signal", "too_few_cycles", "no_beta_t"), _OBSTACLE
    ),
    **dict.fromkeys(("other_lead", "derived_lead", "negative_qrs"), _NOTE),
    **dict.fromkeys(("secondary_changes", "rule_outside_lead_i", "rule_outside_rest"), _NOTE),
    **dict.fromkeys(("high_pass_distorts", "high_pass_undone"), _NOTE),
    **dict.fromkeys(("uncalibrated", "clipped", "extrasystoles", "signal_left_out"), _NOTE),
}
# A person's norm follows these, so they are never accepted one by one.
OF_BETA_T = frozenset({"symmetric_t", "beta_t_borderline"})
OBSTACLES = frozenset(code for code, entry in TABLE.items() if entry is _OBSTACLE)


def finding(
    code: str,
    *,
    leads: tuple[str, ...] = (),
    start_s: float | None = None,
    end_s: float | None = None,
    **values: Any,
) -> Finding:
    """Make a finding from its data. The severity and the sentence follow from that alone."""
    start_s, end_s = (None if at is None else round(float(at), 3) for at in (start_s, end_s))
    # NumPy's numbers would not go into JSON.
    values = {name: v.item() if hasattr(v, "item") else v for name, v in values.items()}
    bare = Finding(code, "", severity_of(code, values), leads, values, start_s, end_s)
    return Finding(code, sentence(bare), bare.severity, leads, values, start_s, end_s)


def revised(found: Finding, **changes: Any) -> Finding:
    """Return the finding with other values, leads or times, graded and worded again."""
    place = {"leads": found.leads, "start_s": found.start_s, "end_s": found.end_s}
    return finding(found.code, **{**place, **found.values, **changes})


def severity_of(code: str, values: Mapping[str, Any]) -> Severity:
    entry = TABLE[code]
    tests = zip(GRAVEST_FIRST, (entry.urgent, entry.attention, entry.borderline), strict=False)
    return next((severity for severity, test in tests if test(values)), entry.severity)


def reaches(found: Finding, severity: Severity) -> bool:
    return GRAVEST_FIRST.index(found.severity) <= GRAVEST_FIRST.index(severity)


def can_be_accepted(found: Finding) -> bool:
    entry = TABLE[found.code]
    is_too_marked = found.severity == "urgent" or entry.beyond_acceptance(found.values)
    return entry.acceptable and not is_too_marked


def is_lasting(found: Finding) -> bool:
    return TABLE[found.code].lasting


def gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    codes = list(TABLE)
    return tuple(
        sorted(findings, key=lambda f: (GRAVEST_FIRST.index(f.severity), codes.index(f.code)))
    )
