import numpy as np
import pytest

from analysis.simulator.model import Interference, Model, Shape, simulate


@pytest.mark.parametrize("profile", ["gaussian", "cosine", "sech"])
def test_the_stated_symmetry_is_the_ratio_of_peak_speeds(ecg, profile):
    simulation = ecg(shape=Shape().with_beta_t(0.8), t={"profile": profile}, rate_hz=2000)
    starts = ((simulation.beat_times_s[:-1] + 0.1) * 2000).astype(int)
    speed = np.diff(simulation.clean_mv[starts[:, None] + np.arange(700)])
    assert np.mean(speed.max(axis=1) / -speed.min(axis=1)) == pytest.approx(0.8, abs=0.01)
    assert simulation.beta_t == pytest.approx(0.8)


def test_a_seed_repeats_the_signal_and_another_does_not():
    first, again, other = (simulate(Model(duration_s=5), seed).clean_mv for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_ventricular_beat_is_early_and_its_pause_compensates(ecg):
    simulation = ecg(ventricular_chance=1, heart_rate_bpm=60)
    intervals_s = np.diff(simulation.beat_times_s)
    assert simulation.beat_kinds[:4] == ("sinus", "ventricular", "sinus", "ventricular")
    assert intervals_s[0] < 0.7
    assert intervals_s[0] + intervals_s[1] == pytest.approx(2, abs=0.07)


@pytest.mark.parametrize("kind", ["white_mv", "tremor_mv"])
def test_noise_has_the_level_asked_for(ecg, kind):
    simulation = ecg(interference=Interference(**{kind: 0.05}))
    noise = simulation.recording.channels[0].samples - simulation.clean_mv
    assert noise.std() == pytest.approx(0.05, rel=0.05)
