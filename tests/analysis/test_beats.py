import numpy as np
import pytest

from analysis.simulator.model import Interference


def times(result):
    return np.array([cycle.time_s for cycle in result.cycles])


@pytest.mark.parametrize("detector", ["maxsubmin", "phase-plane"])
@pytest.mark.parametrize("heart_rate_bpm", [35, 66, 140, 200])
def test_every_beat_is_found_at_its_r_peak(ecg, analyze, detector, heart_rate_bpm):
    noise = Interference(white_mv=0.03, hum_mv=0.2, drift_mv=0.5)
    simulation = ecg(heart_rate_bpm=heart_rate_bpm, interference=noise)
    result = analyze(simulation, detector=detector)
    np.testing.assert_allclose(times(result), simulation.beat_times_s, atol=0.004)
    assert result.heart_rate_bpm == pytest.approx(heart_rate_bpm, rel=0.02)
    assert result.options.detector == detector


@pytest.mark.parametrize(("r_mv", "t_mv"), [(1.0, 1.5), (0.4, 1.2), (0.4, -1.0)])
def test_a_t_wave_taller_than_r_is_no_beat(ecg, analyze, r_mv, t_mv):
    simulation = ecg(r={"amplitude_mv": r_mv}, t={"amplitude_mv": t_mv})
    np.testing.assert_allclose(times(analyze(simulation)), simulation.beat_times_s, atol=0.01)


def test_the_t_wave_of_a_beat_before_the_start_is_no_beat(ecg, analyze):
    simulation = ecg(t={"amplitude_mv": 0.7})
    start = round((simulation.beat_times_s[0] + 0.1) * 500)
    result = analyze(simulation.recording.channels[0].samples[start:])
    assert len(result.cycles) == len(simulation.beat_times_s) - 1


def test_beats_are_followed_through_a_fall_in_amplitude(samples, analyze):
    samples[7300:] *= 0.3
    assert len(analyze(samples).cycles) == 33
