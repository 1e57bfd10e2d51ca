import numpy as np
import pytest

from analysis.measurement.repeat_error import without_repeat_error
from analysis.simulator.model import Interference, Shape, Variation, Wave

JITTER = Variation(t_centre=0.1)
TRUTHS = np.linspace(0.5, 1.2, 12)


def noise_interval(result):
    return without_repeat_error(result.beta_t, result.beta_t_interval)


def trials(ecg, analyze, interference, profile):
    return [
        analyze(
            ecg(
                seed,
                duration_s=60,
                shape=Shape().with_beta_t(truth),
                t={"profile": profile},
                variation=JITTER,
                interference=interference,
            )
        )
        for seed, truth in enumerate(TRUTHS)
    ]


@pytest.mark.parametrize("profile", ["gaussian", "cosine", "sech"])
def test_symmetry_is_recovered_though_the_t_wave_jitters(ecg, analyze, profile):
    results = trials(ecg, analyze, Interference(), profile)
    np.testing.assert_allclose([result.beta_t for result in results], TRUTHS, atol=0.01)


def test_under_noise_the_error_stays_small_and_the_interval_holds_the_truth(ecg, analyze):
    noise = Interference(white_mv=0.03, hum_mv=0.1, drift_mv=0.3)
    results = trials(ecg, analyze, noise, "gaussian")
    assert np.abs([result.beta_t for result in results] - TRUTHS).mean() <= 0.02
    low, high = np.transpose([noise_interval(result) for result in results])
    assert np.mean((low <= TRUTHS) & (high >= TRUTHS)) >= 0.85
    assert np.mean((high - low) / TRUTHS) < 0.12


def test_the_phase_space_average_keeps_the_t_wave_that_the_plain_mean_blurs(ecg, analyze):
    cycle = analyze(ecg(duration_s=60, variation=Variation(t_centre=0.15))).evidence.averaged
    on_t = cycle.time_s > 0.1
    assert cycle.z[on_t].max() == pytest.approx(0.28, abs=0.01)
    assert cycle.time_domain_mean[on_t].max() < 0.255


def test_the_two_slopes_drawn_are_those_behind_the_value(ecg, analyze):
    result = analyze(ecg(heart_rate_bpm=60))
    leading, trailing = result.evidence.t_slopes
    assert leading.dz / -trailing.dz == pytest.approx(result.beta_t, abs=0.001)
    # A Gaussian is steepest one width from its centre.
    assert leading.time_s == pytest.approx(0.275 - 0.054, abs=0.01)
    assert trailing.time_s == pytest.approx(0.275 + 0.0324, abs=0.01)


def test_a_shorter_recording_has_a_wider_interval(ecg, analyze):
    noise = Interference(white_mv=0.03)
    short, long = (analyze(ecg(duration_s=s, interference=noise)) for s in (10, 80))
    assert np.ptp(noise_interval(short)) > 1.5 * np.ptp(noise_interval(long))


def test_a_t_wave_lost_in_noise_gives_no_value_and_is_never_normal(ecg, analyze):
    noise = Interference(white_mv=0.1)
    result = analyze(ecg(duration_s=8, t={"amplitude_mv": 0.1}, interference=noise), unit="counts")
    assert (result.beta_t, result.beta_t_interval, result.beta_t_rule) == (None, None, None)
    assert "noise" in result.beta_t_reason
    assert result.verdict == "unreadable"


def test_the_interval_of_a_clean_recording_allows_for_the_next_one(ecg, analyze):
    low, high = analyze(ecg()).beta_t_interval
    # Half of ECG-ID's same-day pairs differ by 0.044, and a tenth by 0.135.
    assert 0.1 < np.hypot(*[(high - low) / 2] * 2) < 0.15


def test_a_low_t_wave_is_flat_and_has_no_value_in_any_window(ecg, analyze):
    result = analyze(ecg(duration_s=130, t={"amplitude_mv": 0.085}))
    assert (result.t_wave, result.beta_t) == ("flat", None)
    assert {window.beta_t for window in result.windows} == {None}


def test_a_small_lead_keeps_its_value(samples, analyze):
    result = analyze(0.3 * samples)
    assert result.t_amplitude_mv < 0.1
    assert (result.t_wave, result.beta_t) == ("upright", pytest.approx(0.6, abs=0.02))


def test_a_t_wave_that_rises_out_of_a_dip_is_biphasic(ecg, analyze):
    dip, rise = Wave(-0.14, 0.23, 0.16, 0.025), Wave(0.2, 0.31, 0.025, 0.05)
    result = analyze(ecg(heart_rate_bpm=60, st=vars(dip), t=vars(rise)))
    assert (result.t_wave, result.beta_t) == ("biphasic", None)
