"""A recorder's high-pass filter: undone where it can be, and else left unjudged."""

import numpy as np
import pytest
from scipy import signal

import analysis
from analysis.simulator.model import Interference, Shape

RATE_HZ = 500.0


def filtered(simulation, order, cut_off_hz=0.5, run=signal.lfilter, offset_mv=0.0):
    samples = simulation.recording.channels[0].samples + offset_mv
    return run(*signal.butter(order, cut_off_hz, "high", fs=RATE_HZ), samples)


def of_channel(samples, option_hz=None, **declared):
    channel = analysis.Channel("I", samples, RATE_HZ, **declared)
    return analysis.analyze(
        analysis.Recording((channel,)), analysis.Options(high_pass_hz=option_hz)
    )


@pytest.mark.parametrize("heart_rate_bpm", [50, 66, 85])
@pytest.mark.parametrize("beta_t", [0.6, 0.9])
@pytest.mark.parametrize(
    ("order", "run", "offset_mv"),
    [
        (1, signal.lfilter, 0),
        (2, signal.lfilter, 0),
        (2, signal.lfilter, 2),
        (2, signal.filtfilt, 0),
    ],
)
def test_the_true_symmetry_and_st_level_come_back_whatever_the_design(
    ecg, analyze, codes, heart_rate_bpm, beta_t, order, run, offset_mv
):
    simulation = ecg(shape=Shape().with_beta_t(beta_t), heart_rate_bpm=heart_rate_bpm)
    samples = filtered(simulation, order, run=run, offset_mv=offset_mv)
    result = analyze(samples, high_pass_hz=0.5)
    assert result.beta_t == pytest.approx(beta_t, abs=0.03)
    assert result.st_mv == pytest.approx(analyze(simulation).st_mv, abs=0.008)
    assert "high_pass_undone" in codes(result.notes)


@pytest.mark.parametrize("order", [1, 2])
def test_the_filter_sinks_the_st_segment_unless_it_is_declared(ecg, analyze, order):
    samples = filtered(ecg(), order)
    assert analyze(samples).st_mv < analyze(samples, high_pass_hz=0.5).st_mv - 0.02


@pytest.mark.parametrize(("order", "run"), [(1, signal.lfilter), (2, signal.filtfilt)])
def test_a_true_depression_is_not_explained_away(ecg, analyze, codes, order, run):
    simulation = ecg(st={"amplitude_mv": -0.12})
    result = analyze(filtered(simulation, order, run=run), high_pass_hz=0.5)
    assert "st_depression" in codes(result.findings)
    assert result.st_mv == pytest.approx(analyze(simulation).st_mv, abs=0.015)


def test_drift_and_a_gap_do_not_run_away_in_a_long_recording(ecg, analyze):
    noise = Interference(white_mv=0.01, drift_mv=0.5)
    samples = filtered(ecg(duration_s=400, interference=noise), 2)
    samples[50_000:55_000] = np.nan
    result = analyze(samples, high_pass_hz=0.5)
    np.testing.assert_allclose([window.beta_t for window in result.windows], 0.6, atol=0.03)


@pytest.mark.parametrize(
    ("heart_rate_bpm", "declared"),
    [
        (66, {"high_pass_hz": 2.0}),
        (66, {"high_pass_hz": 0.5, "has_unknown_filter": True}),
        (140, {"high_pass_hz": 0.5}),
    ],
)
def test_what_cannot_be_undone_is_not_judged_or_scored(ecg, codes, heart_rate_bpm, declared):
    samples = filtered(ecg(heart_rate_bpm=heart_rate_bpm, st={"amplitude_mv": -0.12}), 2)
    assert "st_depression" in codes(of_channel(samples).findings)
    result = of_channel(samples, **declared)
    assert "high_pass_distorts" in codes(result.notes)
    assert "st_depression" not in codes(result.findings)
    assert result.repolarisation_score is None
    assert result.verdict != "normal"


def test_a_filter_that_cannot_be_undone_hides_no_gross_elevation(ecg):
    plateau = {"amplitude_mv": 0.6, "centre_s": 0.055, "width_before_s": 0.015}
    samples = filtered(ecg(st=plateau | {"width_after_s": 0.16}), 1)
    assert of_channel(samples, high_pass_hz=0.5, has_unknown_filter=True).urgent


@pytest.mark.parametrize(
    ("channel_hz", "option_hz", "is_undone"),
    [(0.5, None, True), (2.0, 0.5, True), (0.5, 0, False), (0.05, None, False)],
)
def test_the_option_overrules_the_channel_and_a_diagnostic_filter_is_left_alone(
    ecg, codes, channel_hz, option_hz, is_undone
):
    samples = filtered(ecg(), 1)
    result = of_channel(samples, option_hz, high_pass_hz=channel_hz)
    notes = {code for code in codes(result.notes) if code.startswith("high_pass")}
    assert notes == ({"high_pass_undone"} if is_undone else set())
    assert (result.st_mv != of_channel(samples).st_mv) == is_undone
