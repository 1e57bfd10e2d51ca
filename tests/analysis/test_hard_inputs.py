"""Inputs that broke other ECG tools."""

import numpy as np
import pytest

from analysis.simulator.model import VENTRICULAR, Wave

TIME_S = np.arange(15000) / 500


def noise(level_mv, count):
    return np.random.default_rng(1).normal(0, level_mv, count)


@pytest.mark.parametrize("duration_s", [0, 1, 3])
def test_a_short_strip_is_unreadable_and_says_how_long_it_must_be(samples, analyze, duration_s):
    result = analyze(samples[: duration_s * 500])
    assert result.verdict == "unreadable"
    assert "at least 5 s" in result.findings[0].message


def test_ten_seconds_at_100_hz_give_all_that_does_not_need_longer(ecg, analyze):
    result = analyze(ecg(duration_s=10, rate_hz=100))
    assert result.beta_t == pytest.approx(0.6, abs=0.05)
    assert None not in (result.pr_ms, result.qtc_ms, result.hrv.rmssd_ms)
    assert (result.hrv.hf_ms2, result.hrv.stress_index) == (None, None)


@pytest.mark.parametrize(
    ("start_s", "end_s", "fill", "cause"),
    [
        (10, 12, np.nan, "gap"),
        (10, 12, np.inf, "gap"),
        (10, 10.3, np.nan, "gap"),
        (10, 12.5, 0.7, "flat"),
        (0, 4, 0.0, "gap"),
        (0, 1, noise(30, 500), "noise"),
        (10, 18, noise(1, 4000), "noise"),
    ],
)
def test_a_bad_stretch_is_left_out_and_no_interval_spans_it(
    samples, analyze, start_s, end_s, fill, cause
):
    samples[round(start_s * 500) : round(end_s * 500)] = fill
    result = analyze(samples)
    (stretch,) = result.rejected
    assert (stretch.start_s, stretch.end_s) == pytest.approx((start_s, end_s), abs=0.9)
    assert (stretch.cause, result.verdict) == (cause, "normal")
    assert result.beta_t == pytest.approx(0.6, abs=0.02)
    assert result.heart_rate_bpm == pytest.approx(66, abs=1)
    ends_s = result.evidence.nn_time_s
    assert not ((ends_s > start_s) & (ends_s - result.evidence.nn_ms / 1000 < end_s)).any()
    assert all(c.reason == "artefact" for c in result.cycles if start_s < c.time_s < end_s)


def test_one_missing_sample_costs_nothing(samples, analyze):
    samples[5000] = np.nan
    result = analyze(samples)
    assert (result.verdict, len(result.cycles), result.rejected) == ("normal", 33, ())


@pytest.mark.parametrize(
    ("signal", "code"),
    [
        (np.zeros(15000), "flat_line"),
        (np.full(15000, np.nan), "flat_line"),
        (np.sin(2 * np.pi * 50 * TIME_S), "mains_hum"),
        (np.sin(2 * np.pi * 60 * TIME_S) + noise(0.02, 15000), "mains_hum"),
        (noise(1, 15000), "no_heartbeat"),
        (noise(1, 900_000), "no_heartbeat"),
        (noise(1, 15000).cumsum(), "no_heartbeat"),
        (np.sin(2 * np.pi * 1.2 * TIME_S), "no_heartbeat"),
        (np.sign(np.sin(2 * np.pi * TIME_S)), "no_heartbeat"),
    ],
)
def test_what_holds_no_heartbeat_gets_no_heart_rate(analyze, codes, signal, code):
    result = analyze(signal)
    assert (result.verdict, codes(result.findings)) == ("unreadable", {code})
    assert (result.heart_rate_bpm, result.beta_t, result.cycles) == (None, None, ())
    assert "record again" in result.findings[0].message


def test_a_scrap_of_good_signal_is_not_enough_for_no_findings(samples, analyze, codes):
    samples[4000:] = noise(1, 11000)
    result = analyze(samples)
    assert (result.verdict, codes(result.findings)) == ("unreadable", {"too_little_signal"})
    assert result.beta_t is None


@pytest.mark.parametrize(("start_s", "end_s"), [(10, 14), (10, 22), (0, 12), (12, 30)])
@pytest.mark.parametrize("level_mv", [0, 0.01])
def test_asystole_is_never_normal(samples, analyze, start_s, end_s, level_mv):
    # A constant from the very first sample is a recorder's filler, so start just after it.
    samples[start_s * 500 + 5 : end_s * 500] = noise(level_mv, (end_s - start_s) * 500 - 5)
    assert analyze(samples).verdict == "attention"


def test_ventricular_fibrillation_is_not_passed_off_as_noise(samples, analyze, codes):
    time_s = TIME_S[:4000]
    samples[11000:] = 0.4 * np.sin(31 * time_s + 3 * np.sin(time_s)) * (1 + 0.4 * np.sin(time_s))
    assert "ventricular_fibrillation" in codes(analyze(samples).findings)


def test_a_sine_wave_at_the_rate_of_flutter_is_urgent_and_has_no_beats(analyze):
    result = analyze(np.sin(2 * np.pi * 5 * TIME_S))
    assert (result.urgent, result.heart_rate_bpm, result.cycles) == (True, None, ())


def test_very_low_voltage_is_noted(samples, analyze, codes):
    assert "low_voltage" in codes(analyze(0.1 * samples).notes)


@pytest.mark.parametrize("heart_rate_bpm", [40, 170])
def test_very_wide_complexes_are_a_finding(ecg, analyze, codes, heart_rate_bpm):
    simulation = ecg(
        shape=VENTRICULAR, r=vars(Wave(1, 0, 0.04, 0.03)), heart_rate_bpm=heart_rate_bpm
    )
    result = analyze(simulation)
    assert "wide_qrs" in codes(result.findings)
    assert result.heart_rate_bpm == pytest.approx(heart_rate_bpm, rel=0.02)


@pytest.mark.parametrize("lead_s", [0.05, 0.22])
def test_paced_beats_are_a_finding(ecg, samples, analyze, codes, lead_s):
    samples[((ecg().beat_times_s - lead_s) * 500).astype(int)] += 1.5
    result = analyze(samples)
    assert "paced" in codes(result.findings)
    assert result.heart_rate_bpm == pytest.approx(66, abs=1)


def test_swapped_electrodes_give_a_note_and_nothing_is_flipped(samples, analyze, codes):
    result = analyze(-samples)
    assert codes(result.notes) == {"electrodes_swapped", "not_judged"}
    assert (result.t_wave, result.evidence.signal.min() < -0.9) == ("inverted", True)


def test_a_naturally_negative_qrs_is_not_taken_for_swapped_electrodes(ecg, analyze, codes):
    result = analyze(ecg(r={"amplitude_mv": 0.3}, s={"amplitude_mv": -1.0}))
    assert (codes(result.notes), result.t_wave) == ({"negative_qrs", "not_judged"}, "upright")


@pytest.mark.parametrize("heart_rate_bpm", [160, 200])
def test_p_and_t_are_not_invented_where_they_merge(ecg, analyze, codes, heart_rate_bpm):
    result = analyze(ecg(heart_rate_bpm=heart_rate_bpm))
    assert (result.pr_ms, result.qt_ms, result.t_wave, result.beta_t) == (None,) * 4
    assert "fast_rate" in codes(result.findings)


def test_50_hz_sampling_gives_beats_but_no_symmetry(ecg, analyze, codes):
    result = analyze(ecg(rate_hz=50))
    assert (len(result.cycles), result.beta_t) == (33, None)
    assert (result.verdict, codes(result.findings)) == ("unreadable", {"sampling_rate_too_low"})


def test_without_calibration_no_amplitude_is_given_or_judged(ecg, analyze, codes):
    samples = ecg(t={"amplitude_mv": 0.9}, st={"amplitude_mv": 0.15}).recording.channels[0].samples
    result = analyze(200 * samples + 512, unit="counts")
    assert (result.t_amplitude_mv, result.st_mv, result.noise.level_uv) == (None, None, None)
    assert (result.findings, codes(result.notes)) == ((), {"uncalibrated", "not_judged"})


def test_clipped_peaks_are_found_and_noted(samples, analyze, codes):
    result = analyze(np.minimum(samples, 0.6))
    assert (len(result.cycles), codes(result.notes)) == (33, {"clipped", "not_judged"})


@pytest.mark.parametrize("p_mv", [0.1, 0.3])
def test_p_waves_that_are_not_conducted_are_no_beats(ecg, analyze, codes, p_mv):
    simulation = ecg(p={"amplitude_mv": p_mv})
    samples = simulation.recording.channels[0].samples
    for beat in (simulation.beat_times_s[12:17] * 500).astype(int):
        samples[beat - 40 : beat + 220] = noise(0.01, 260)
    result = analyze(samples)
    assert (len(result.cycles), codes(result.findings)) == (28, {"pause", "av_block"})
