import numpy as np
import pytest

from analysis import Thresholds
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
    "fast_rate": {"heart_rate_bpm": 115},
    "frequent_extrasystoles": {"ventricular_chance": 0.3},
}


def test_a_healthy_ecg_has_no_findings(ecg, analyze):
    result = analyze(ecg())
    assert (result.verdict, result.findings, result.notes) == ("normal", (), ())
    assert (result.beta_t_rule, result.t_wave) == ("normal", "upright")


@pytest.mark.parametrize("code", SHAPES)
def test_each_abnormality_is_named(ecg, analyze, codes, code):
    result = analyze(ecg(**SHAPES[code]))
    assert result.verdict == "attention"
    assert code in codes(result.findings)


@pytest.mark.parametrize("unit", ["mV", "counts"])
@pytest.mark.parametrize("t_mv", [0.05, 0, -0.05, -0.1, -0.4])
def test_a_flat_or_inverted_t_in_lead_i_is_never_normal(ecg, analyze, t_mv, unit):
    assert analyze(ecg(t={"amplitude_mv": t_mv}), unit=unit).verdict == "attention"


def test_an_interval_across_the_threshold_is_borderline(ecg, analyze, codes):
    result = analyze(ecg(shape=Shape().with_beta_t(0.72), interference=Interference(white_mv=0.02)))
    assert (result.verdict, codes(result.findings)) == ("borderline", {"beta_t_borderline"})


def test_in_avr_an_inverted_t_is_normal_and_an_upright_one_is_not(samples, analyze, codes):
    result = analyze(-samples, lead="aVR")
    assert (result.verdict, codes(result.notes)) == ("normal", {"rule_outside_lead_i"})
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
    assert codes(analyze(samples).findings) == {"dropped_beat"}


def test_a_run_of_ventricular_beats_is_a_finding(ecg, samples, analyze, codes):
    run = ecg(ventricular_chance=1)
    beat = round(run.beat_times_s[1] * 500)
    start = round((ecg().beat_times_s[15] + 0.45) * 500)
    samples[start : start + 1300] = np.tile(run.clean_mv[beat - 50 : beat + 210], 5)
    assert "run_of_extrasystoles" in codes(analyze(samples).findings)


def test_the_score_rises_with_st_t_changes_and_says_why(ecg, analyze, codes):
    healthy, ill = analyze(ecg()), analyze(ecg(**SHAPES["inverted_t"]))
    assert (
        healthy.repolarisation_score < healthy.repolarisation_threshold < ill.repolarisation_score
    )
    assert (healthy.repolarisation_flag, ill.repolarisation_flag) == (False, True)
    assert "repolarisation_score" in codes(ill.findings)
    assert ill.repolarisation_features[0].feature in ("st_t_dip", "t_height")
    logit = [np.log(r.repolarisation_score / (1 - r.repolarisation_score)) for r in (healthy, ill)]
    effects = [sum(f.effect for f in r.repolarisation_features) for r in (healthy, ill)]
    assert np.diff(logit) == pytest.approx(np.diff(effects), abs=0.15)


@pytest.mark.parametrize("channel", [{"lead": "II"}, {"lead": "ECG"}, {"unit": "counts"}])
def test_only_a_calibrated_lead_i_is_scored(samples, analyze, channel):
    result = analyze(samples, **channel)
    assert (result.repolarisation_score, result.repolarisation_flag) == (None, None)
