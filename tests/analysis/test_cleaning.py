import numpy as np
import pytest

from analysis.cleaning.noise import robust_kurtosis
from analysis.simulator.model import Interference


def error_uv(result, simulation):
    return 1000 * np.std(result.evidence.signal - simulation.clean_mv)


@pytest.mark.parametrize("hum_hz", [50, 60])
def test_hum_is_named_and_removed_up_to_both_ends(ecg, analyze, hum_hz):
    simulation = ecg(rate_hz=250, interference=Interference(hum_mv=0.5, hum_hz=hum_hz))
    result = analyze(simulation)
    assert result.noise.hum_hz == hum_hz
    assert np.abs(result.evidence.signal - simulation.clean_mv).max() < 0.04


def test_hum_that_a_slow_recorder_folds_down_is_still_found(ecg, analyze):
    noise = Interference(white_mv=0.01, hum_mv=0.2, hum_hz=60)
    assert analyze(ecg(rate_hz=100, interference=noise)).noise.hum_hz == 60


def test_a_clean_signal_is_left_as_it_is(ecg, analyze):
    simulation = ecg(rate_hz=250, interference=Interference())
    result = analyze(simulation)
    assert result.noise.hum_hz is None
    assert error_uv(result, simulation) < 2


@pytest.mark.parametrize("heart_rate_bpm", [50, 130])
def test_drift_is_removed_with_or_without_a_tp_segment(ecg, analyze, heart_rate_bpm):
    drift = Interference(drift_mv=1.0)
    simulation = ecg(rate_hz=250, heart_rate_bpm=heart_rate_bpm, interference=drift)
    assert error_uv(analyze(simulation), simulation) < 20


def test_white_noise_is_measured_and_lessened(ecg, analyze):
    simulation = ecg(rate_hz=250, interference=Interference(white_mv=0.04))
    result = analyze(simulation)
    # The estimate sees the four fifths of the band that lie above the filter's edge.
    assert result.noise.level_uv == pytest.approx(40 * 0.8**0.5, rel=0.15)
    assert error_uv(result, simulation) < 32


def test_impulses_between_complexes_are_taken_out(ecg, analyze):
    simulation = ecg(rate_hz=250)
    spiky = simulation.recording.channels[0].samples.copy()
    at = ((simulation.beat_times_s[:-1, None] + [0.2, 0.58]) * 250).astype(int).ravel()
    spiky[at] += 0.4
    result = analyze(spiky, 250)
    assert np.abs(result.evidence.signal - simulation.clean_mv)[at].max() < 0.05
    assert (result.evidence.recorded - simulation.clean_mv)[at].min() > 0.3


def test_robust_kurtosis_is_026_for_gaussian_noise_and_lower_for_heavy_tails():
    random = np.random.default_rng(0)
    assert robust_kurtosis(random.normal(size=20000)) == pytest.approx(0.263, abs=0.005)
    assert robust_kurtosis(random.standard_cauchy(20000)) == pytest.approx(0.162, abs=0.01)
