import numpy as np
import pytest

from analysis.rhythm.variability import heart_rate_variability


def series(duration_s, frequency_hz, amplitude_ms):
    time_s = [0.0]
    while time_s[-1] < duration_s:
        swing_ms = amplitude_ms * np.sin(2 * np.pi * frequency_hz * time_s[-1])
        time_s.append(time_s[-1] + (800 + swing_ms) / 1000)
    return np.array(time_s[1:]), 1000 * np.diff(time_s)


def test_time_measures_match_a_series_worked_by_hand():
    nn_ms = np.array([800.0, 860, 800, 820, 800, 820])
    hrv = heart_rate_variability(nn_ms.cumsum() / 1000, nn_ms)
    assert (hrv.sdnn_ms, hrv.rmssd_ms, hrv.pnn50_percent) == (23.4, 41.0, 40.0)
    assert (hrv.stress_index, hrv.lf_ms2, hrv.hf_ms2) == (None, None, None)


def test_the_stress_index_matches_its_formula():
    nn_ms = np.array([810.0] * 20 + [760.0] * 10 + [860.0] * 10)
    hrv = heart_rate_variability(nn_ms.cumsum() / 1000, nn_ms)
    assert hrv.stress_index == pytest.approx(50 / (2 * 0.825 * 0.1), abs=0.1)


@pytest.mark.parametrize(("frequency_hz", "band", "other"), [(0.1, "lf", "hf"), (0.25, "hf", "lf")])
def test_a_rhythmic_swing_puts_its_power_in_its_band(frequency_hz, band, other):
    hrv = heart_rate_variability(*series(300, frequency_hz, 40))
    assert getattr(hrv, f"{band}_ms2") == pytest.approx(40**2 / 2, rel=0.05)
    assert getattr(hrv, f"{other}_ms2") < 10


def test_a_minute_is_too_short_for_the_low_band():
    hrv = heart_rate_variability(*series(60, 0.25, 40))
    assert (hrv.lf_ms2, hrv.lf_hf) == (None, None)
    assert hrv.hf_ms2 == pytest.approx(800, rel=0.1)


def test_only_intervals_between_two_sinus_beats_count(ecg, analyze):
    simulation = ecg(duration_s=60, ventricular_chance=0.1, atrial_chance=0.1)
    sinus = np.array(simulation.beat_kinds) == "sinus"
    truth_ms = 1000 * np.diff(simulation.beat_times_s)[sinus[1:] & sinus[:-1]]
    result = analyze(simulation)
    np.testing.assert_allclose(result.evidence.nn_ms, truth_ms, atol=1.5)
    assert result.hrv.sdnn_ms == pytest.approx(truth_ms.std(ddof=1), abs=0.5)
