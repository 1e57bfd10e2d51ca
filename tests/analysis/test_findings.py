import json
from types import SimpleNamespace

import numpy as np
import pytest

from analysis import Options, Thresholds
from analysis.findings.catalogue import GRAVEST_FIRST, TABLE
from analysis.findings.context import Context
from analysis.findings.intervals import interval_findings
from analysis.findings.sentences import SENTENCES
from analysis.findings.stored import findings_of
from analysis.simulator.model import Interference, Shape, Wave

SHAPES = {
    "deep_q": {"q": vars(Wave(-0.4, -0.035, 0.014, 0.012))},
    "flat_t": {"t": {"amplitude_mv": 0.03}},
    "inverted_t": {"t": {"amplitude_mv": -0.25}},
    "biphasic_t": {
        "st": vars(Wave(-0.15, 0.2, 0.04, 0.03)),
        "t": vars(Wave(0.15, 0.32, 0.03, 0.03)),
    },
    "tall_t": {"t": {"amplitude_mv": 0.9}},
    "symmetric_t": {"shape": Shape().with_beta_t(1.0)},
    "st_depression": {"st": {"amplitude_mv": -0.12}},
    "st_elevation": {"st": {"amplitude_mv": 0.2}},
    "wide_qrs": {"r": {"width_before_s": 0.028, "width_after_s": 0.03}},
    "long_qtc": {"t": {"centre_s": 0.43}},
    "long_pr": {"p": {"centre_s": -0.27}},
    "slow_rate": {"heart_rate_bpm": 42},
    "fast_rate": {"heart_rate_bpm": 125},
    "frequent_extrasystoles": {"ventricular_chance": 0.3},
}
MILD = ("tall_t", "symmetric_t", "long_pr")


def test_a_healthy_ecg_has_no_findings(ecg, analyze):
    result = analyze(ecg())
    assert (result.verdict, result.findings) == ("normal", ())
    assert [note.code for note in result.notes] == ["not_judged"]
    assert (result.beta_t_rule, result.t_wave) == ("normal", "upright")


@pytest.mark.parametrize("code", SHAPES)
def test_each_abnormality_is_named(ecg, analyze, codes, code):
    result = analyze(ecg(**SHAPES[code]))
    assert result.verdict in (("borderline", "attention") if code in MILD else ("attention",))
    assert code in codes(result.findings)
    order = [GRAVEST_FIRST.index(each.severity) for each in result.findings]
    assert order == sorted(order)
    assert all(each.leads == ("I",) for each in result.findings)


@pytest.mark.parametrize("unit", ["mV", "counts"])
@pytest.mark.parametrize("t_mv", [0.05, 0, -0.05, -0.1, -0.4])
def test_a_flat_or_inverted_t_in_lead_i_is_never_normal(ecg, analyze, t_mv, unit):
    assert analyze(ecg(t={"amplitude_mv": t_mv}), unit=unit).verdict == "attention"


def test_an_interval_across_the_threshold_is_borderline_by_the_papers_alone(ecg, analyze, codes):
    near = ecg(shape=Shape().with_beta_t(0.72), interference=Interference(white_mv=0.02))
    result = analyze(near, policy="papers")
    assert (result.verdict, codes(result.findings)) == ("borderline", {"beta_t_borderline"})
    result = analyze(near)
    assert (result.verdict, codes(result.notes)) == ("normal", {"beta_t_borderline", "not_judged"})


@pytest.mark.parametrize(
    ("policy", "verdict"), [("evidence", "borderline"), ("papers", "attention")]
)
def test_beta_t_alone_weighs_as_the_policy_says(ecg, analyze, codes, policy, verdict):
    result = analyze(ecg(shape=Shape().with_beta_t(0.95)), policy=policy)
    assert (result.verdict, codes(result.findings)) == (verdict, {"symmetric_t"})
    assert (result.beta_t_rule, result.to_dict()["options"]["policy"]) == ("attention", policy)


@pytest.mark.parametrize(
    ("bpm", "verdict", "urgent"),
    [
        (48, "normal", False),
        (43, "attention", False),
        (34, "attention", True),
        (104, "borderline", False),
        (145, "attention", True),
    ],
)
def test_a_rate_weighs_by_its_degree(ecg, analyze, codes, bpm, verdict, urgent):
    result = analyze(ecg(heart_rate_bpm=bpm))
    assert (result.verdict, result.urgent) == (verdict, urgent)
    assert codes(result.findings + result.notes) & {"slow_rate", "fast_rate"}


def test_a_marked_st_elevation_is_urgent_unless_the_cables_are_swapped(ecg, analyze):
    result = analyze(ecg(st={"amplitude_mv": 0.35}))
    assert (result.urgent, result.findings[0].code) == (True, "st_elevation")
    assert not analyze(-ecg(st={"amplitude_mv": -0.12}).clean_mv).urgent


def test_what_follows_from_a_wide_complex_is_no_disease_of_its_own(ecg, analyze, codes):
    result = analyze(ecg(**SHAPES["wide_qrs"], **SHAPES["st_depression"], **SHAPES["inverted_t"]))
    assert codes(result.findings) == {"wide_qrs"}
    assert "secondary_changes" in codes(result.notes)


def test_a_narrow_q_wave_is_not_called_wide(ecg, analyze, codes):
    narrow = vars(Wave(-0.35, -0.03, 0.005, 0.005))
    assert "deep_q" not in codes(analyze(ecg(q=narrow)).findings)


@pytest.mark.parametrize(
    ("qt_ms", "bpm", "sex", "severity"),
    [
        (393, 95, None, "borderline"),
        (393, 95, "male", "attention"),
        (556, 41, None, "borderline"),
        (455, 60, "male", "borderline"),
        (455, 60, "female", None),
        (520, 60, "female", "urgent"),
    ],
)
def test_each_qtc_formula_has_its_own_limit_by_sex(qt_ms, bpm, sex, severity):
    fridericia, bazett = (round(qt_ms / (60 / bpm) ** power) for power in (1 / 3, 1 / 2))
    measured = SimpleNamespace(qrs_ms=90, pr_ms=None, qtc_ms=fridericia, qtc_bazett_ms=bazett)
    measured.leads = None
    measured.waves = SimpleNamespace(t_wave="upright", t_amplitude=0.3)
    found = interval_findings(measured, Context("I", True, Options(sex=sex), 30))
    assert [each.severity for each in found] == [severity] * bool(severity)


def test_a_pause_is_urgent_and_says_where_it_is(ecg, samples, analyze):
    times_s = ecg().beat_times_s
    start, stop = round((times_s[10] + 0.5) * 500), round((times_s[15] - 0.3) * 500)
    samples[start:stop] = np.random.default_rng(0).normal(0, 0.01, stop - start)
    pause = analyze(samples).findings[0]
    assert (pause.code, pause.severity) == ("pause", "urgent")
    assert (pause.start_s, pause.end_s) == pytest.approx(times_s[[10, 15]], abs=0.02)


@pytest.mark.parametrize(("minutes", "is_found"), [(1, False), (3, True)])
def test_in_a_long_recording_a_finding_must_last(ecg, analyze, codes, minutes, is_found):
    samples = ecg(duration_s=480).clean_mv.copy()
    part = slice(120 * 500, (120 + 60 * minutes) * 500)
    samples[part] = ecg(duration_s=480, st={"amplitude_mv": -0.2}).clean_mv[part]
    assert ("st_depression" in codes(analyze(samples).findings)) == is_found


def test_a_stored_finding_is_worded_again_and_an_old_one_keeps_its_words(ecg, analyze):
    report = json.loads(json.dumps(analyze(ecg(heart_rate_bpm=34)).to_dict()))
    slow = findings_of(report, lambda text: text.replace("heart rate", "pulse"))[0]
    assert slow.message == f"The pulse is slow: {slow.values['bpm']} beats a minute."
    old = {"findings": [{"code": "slow_rate", "message": "Slow."}], "heart_rate_bpm": 34}
    assert [(f.message, f.severity) for f in findings_of(old)] == [("Slow.", "urgent")]
    assert findings_of(old | {"heart_rate_bpm": 48})[0].severity == "attention"


def test_the_manual_and_the_sentences_cover_the_table(repository):
    manual = (repository / "docs/findings.md").read_text(encoding="utf-8")
    assert SENTENCES.keys() == TABLE.keys()
    assert [code for code in TABLE if f"`{code}`" not in manual] == []


def test_in_avr_an_inverted_t_is_normal_and_an_upright_one_is_not(samples, analyze, codes):
    result = analyze(-samples, lead="aVR")
    assert (result.verdict, codes(result.notes)) == (
        "normal",
        {"rule_outside_lead_i", "not_judged"},
    )
    assert codes(analyze(samples, lead="AVR").findings) == {"upright_t_in_avr"}


def test_after_a_load_the_rule_is_reported_but_raises_no_alarm(ecg, analyze, codes):
    result = analyze(ecg(shape=Shape().with_beta_t(0.9), heart_rate_bpm=110), condition="load")
    assert (result.verdict, result.beta_t_rule) == ("normal", "attention")
    assert "rule_outside_rest" in codes(result.notes)


def test_a_threshold_can_be_overridden_and_the_result_keeps_it(samples, analyze, codes):
    result = analyze(samples, thresholds=Thresholds(beta_t=0.5))
    assert (codes(result.findings), result.beta_t_rule) == ({"symmetric_t"}, "attention")
    assert result.to_dict()["options"]["thresholds"]["beta_t"] == 0.5


def test_a_dropped_beat_is_a_finding(ecg, samples, analyze, codes):
    beat = round(ecg().beat_times_s[15] * 500)
    samples[beat - 40 : beat + 220] = np.random.default_rng(0).normal(0, 0.01, 260)
    assert codes(analyze(samples).findings) == {"av_block"}
    samples[beat - 120 : beat - 40] = np.random.default_rng(1).normal(0, 0.01, 80)
    assert codes(analyze(samples).findings) == {"dropped_beat"}


def test_a_run_of_ventricular_beats_is_a_finding(ecg, samples, analyze, codes):
    run = ecg(ventricular_chance=1)
    beat = round(run.beat_times_s[1] * 500)
    start = round((ecg().beat_times_s[15] + 0.45) * 500)
    samples[start : start + 1300] = np.tile(run.clean_mv[beat - 50 : beat + 210], 5)
    assert "ventricular_tachycardia" in codes(analyze(samples).findings)
    samples[start : start + 1330] = np.tile(run.clean_mv[beat - 40 : beat + 150], 7)
    assert analyze(samples).findings[0].severity == "urgent"
