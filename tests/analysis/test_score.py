"""The repolarisation score, against the simulator's truth."""

import tomllib

import numpy as np
import pytest
from scipy import special

import analysis
from analysis.measurement.score import MODEL_PATH
from benchmarks.recorders import on_another_recorder

ILL = {
    "flat_t": {"t": {"amplitude_mv": 0.03}},
    "inverted_t": {"t": {"amplitude_mv": -0.25}},
    "st_depression": {"st": {"amplitude_mv": -0.15}},
}


@pytest.mark.parametrize("heart_rate_bpm", [50, 70, 100])
@pytest.mark.parametrize("name", ["healthy", *ILL])
def test_st_t_changes_are_flagged_and_a_healthy_cycle_is_not(ecg, analyze, name, heart_rate_bpm):
    result = analyze(ecg(heart_rate_bpm=heart_rate_bpm, duration_s=10, **ILL.get(name, {})))
    assert result.repolarisation_flag == (name in ILL)


@pytest.mark.parametrize("seed", range(100, 106))
def test_another_recorder_does_not_change_the_answer(ecg, analyze, codes, seed):
    def recorded(**changes):
        (channel,) = ecg(duration_s=10, **changes).recording.channels
        channel = on_another_recorder(channel, np.random.default_rng(seed))
        return analyze(channel.samples, channel.rate_hz)

    assert not {"repolarisation_score", "score_borderline"} & set(codes(recorded().findings))
    assert recorded(**ILL["flat_t"]).repolarisation_flag


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("flat_t", {"t_height", "t_fall"}),
        ("inverted_t", {"t_height", "t_fall"}),
        ("st_depression", {"st_level"}),
    ],
)
def test_the_part_that_changed_comes_first_and_the_effects_add_up(ecg, analyze, name, parts):
    result = analyze(ecg(**ILL[name]))
    assert result.repolarisation_features[0].feature in parts
    log_odds = tomllib.loads(MODEL_PATH.read_text(encoding="utf-8"))["intercept"]
    log_odds += sum(part.effect for part in result.repolarisation_features)
    assert result.repolarisation_score == round(special.expit(log_odds), 3)


def test_the_values_shown_are_those_of_the_signal(ecg, analyze):
    result = analyze(ecg(heart_rate_bpm=60, q={"amplitude_mv": -0.25, "centre_s": -0.04}))
    measured = {part.feature: part.measured for part in result.repolarisation_features}
    assert measured["q_depth"] == pytest.approx(0.25, abs=0.05)
    assert measured["t_height"] == pytest.approx(100 * 0.28 / 1.25, rel=0.2)
    assert measured["st_level"] == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize(
    ("share", "expected"),
    [(0.98, {"repolarisation_score"}), (1.05, {"score_borderline"}), (2, set())],
)
def test_a_sites_threshold_moves_the_borderline_with_it(ecg, analyze, codes, share, expected):
    simulation = ecg(t={"amplitude_mv": 0.17})
    limits = analysis.Thresholds(
        repolarisation_score=share * analyze(simulation).repolarisation_score
    )
    found = set(codes(analyze(simulation, thresholds=limits).findings))
    assert found & {"repolarisation_score", "score_borderline"} == expected


@pytest.mark.parametrize("channel", [{"lead": "II"}, {"lead": "ECG"}, {"unit": "counts"}])
def test_only_a_calibrated_lead_i_is_scored(samples, analyze, channel):
    result = analyze(samples, **channel)
    assert (result.repolarisation_score, result.repolarisation_flag) == (None, None)
