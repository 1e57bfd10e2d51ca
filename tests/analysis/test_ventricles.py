"""Sustained ventricular rhythms, against the simulator's own account of them."""

import numpy as np
import pytest

import analysis

VT, VF = "ventricular_tachycardia", "ventricular_fibrillation"
KINDS = {VT: VT, "ventricular_flutter": VF, VF: VF}


def episodes(*leads, rate_hz=500.0):
    """Return the ventricular episodes, where none is left in doubt."""
    channels = zip(("I", "II"), leads, strict=False)
    channels = (analysis.Channel(name, samples, rate_hz) for name, samples in channels)
    result = analysis.analyze(analysis.Recording(tuple(channels)))
    assert "fast_oscillation" not in {each.code for each in result.findings + result.notes}
    found = [each for each in result.episodes if each.kind in (VT, VF)]
    assert result.urgent or not found
    return found


def trace(simulation):
    return simulation.recording.channels[0].samples.copy()


@pytest.mark.parametrize("rhythm", KINDS)
def test_an_episode_is_found_with_its_kind_start_and_end(ecg, rhythm):
    (episode,) = episodes(trace(ecg(stretches=((10, 20, rhythm),))))
    assert episode.kind == KINDS[rhythm]
    assert (episode.start_s, episode.end_s) == pytest.approx((10, 20), abs=1.5)


@pytest.mark.parametrize("rhythm", KINDS)
def test_a_recording_without_one_normal_beat_is_one_episode(ecg, rhythm):
    (episode,) = episodes(trace(ecg(duration_s=10, rhythm=rhythm)))
    assert episode.kind == KINDS[rhythm]
    assert (episode.start_s, episode.end_s) == pytest.approx((0, 10), abs=1.5)


@pytest.mark.parametrize("rate_bpm", [160, 190])
def test_tachycardia_has_its_rate(ecg, rate_bpm):
    (episode,) = episodes(trace(ecg(duration_s=10, rhythm=VT, rhythm_bpm=rate_bpm)))
    assert episode.heart_rate_bpm == pytest.approx(rate_bpm, rel=0.03)


def test_tachycardia_that_turns_into_fibrillation_is_two_episodes(ecg):
    simulation = ecg(duration_s=50, stretches=((10, 30, VT), (30, 50, VF)))
    first, second = episodes(trace(simulation))
    assert (first.kind, second.kind) == (VT, VF)
    assert first.end_s == second.start_s == pytest.approx(30, abs=2)


@pytest.mark.parametrize(
    ("gain", "rate_hz", "before_s"),
    [(-1, 500, 0), (4000, 500, 0), (0.01, 500, 0), (1, 128, 0), (1, 500, 71.3)],
)
def test_gain_polarity_rate_and_place_change_nothing(ecg, gain, rate_hz, before_s):
    start_s, end_s = before_s + 10, before_s + 20
    simulation = ecg(duration_s=end_s + 10, rate_hz=rate_hz, stretches=((start_s, end_s, VF),))
    (episode,) = episodes(gain * trace(simulation), rate_hz=rate_hz)
    assert episode.kind == VF
    assert (episode.start_s, episode.end_s) == pytest.approx((start_s, end_s), abs=1.5)


def test_beats_that_march_through_another_lead_make_it_an_artefact(ecg):
    shaken = trace(ecg(stretches=((10, 20, "ventricular_flutter"),)))
    assert episodes(shaken, trace(ecg())) == []
    assert episodes(trace(ecg()), shaken) == []


@pytest.mark.parametrize("noise_mv", [0, 0.3])
def test_a_dead_or_noisy_lead_does_not_hide_fibrillation_in_another(ecg, noise_mv):
    fibrillating = trace(ecg(stretches=((10, 20, VF),)))
    other = trace(ecg())
    other[4500:10500] = np.random.default_rng(0).normal(0, noise_mv, 6000)
    assert [episode.kind for episode in episodes(fibrillating, other)] == [VF]


@pytest.mark.parametrize(
    "rhythm",
    ["supraventricular_tachycardia", "atrial_flutter", "atrial_fibrillation", "paced", "bigeminy"],
)
def test_other_rhythms_are_left_alone(ecg, rhythm):
    assert episodes(trace(ecg(duration_s=15, rhythm=rhythm))) == []


@pytest.mark.parametrize("fault", ["hum", "white", "drift", "flat", "gap"])
def test_a_lead_that_falls_off_is_no_oscillation(ecg, fault):
    samples, random = trace(ecg()), np.random.default_rng(0)
    samples[5000:10000] = {
        "hum": np.sin(2 * np.pi * 50 * np.arange(5000) / 500),
        "white": random.normal(0, 0.3, 5000),
        "drift": np.cumsum(random.normal(0, 0.02, 5000)),
        "flat": 3.0,
        "gap": np.nan,
    }[fault]
    assert episodes(samples) == []
