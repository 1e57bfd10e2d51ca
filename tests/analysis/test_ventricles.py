"""Sustained ventricular rhythms, against the simulator's own account of them."""

from unittest import mock

import numpy as np
import pytest

import analysis
from analysis.rhythm.ventricles import Oscillations, find_oscillations

VT, VF = "ventricular_tachycardia", "ventricular_fibrillation"
KINDS = {VT: VT, "ventricular_flutter": VF, VF: VF}


def oscillations(*leads, rate_hz=500.0):
    """Return what is found in these leads, as the pipeline hands them over."""
    channels = (
        analysis.Channel(name=name, samples=samples, rate_hz=rate_hz, unit="mV")
        for name, samples in zip(("I", "II"), leads, strict=False)
    )
    with mock.patch("analysis.pipeline.find_oscillations", wraps=find_oscillations) as spy:
        analysis.analyze(analysis.Recording(tuple(channels)))
    first = spy.call_args_list[0]
    return find_oscillations(*first.args, **first.kwargs)


def trace(simulation):
    return simulation.recording.channels[0].samples.copy()


@pytest.mark.parametrize("rhythm", KINDS)
def test_an_episode_is_found_with_its_kind_start_and_end(ecg, rhythm):
    found = oscillations(trace(ecg(stretches=((10, 20, rhythm),))))
    (episode,) = found.episodes
    assert episode.kind == KINDS[rhythm]
    assert (episode.start_s, episode.end_s) == pytest.approx((10, 20), abs=1.5)
    assert not found.doubtful_s


@pytest.mark.parametrize("rhythm", KINDS)
def test_a_recording_without_one_normal_beat_is_one_episode(ecg, rhythm):
    (episode,) = oscillations(trace(ecg(duration_s=10, rhythm=rhythm))).episodes
    assert (episode.kind, episode.start_s, episode.end_s) == (KINDS[rhythm], 0, 10)


@pytest.mark.parametrize("rate_bpm", [160, 190])
def test_tachycardia_has_its_rate(ecg, rate_bpm):
    (episode,) = oscillations(trace(ecg(duration_s=10, rhythm=VT, rhythm_bpm=rate_bpm))).episodes
    assert episode.heart_rate_bpm == pytest.approx(rate_bpm, rel=0.03)


def test_tachycardia_that_turns_into_fibrillation_is_two_episodes(ecg):
    simulation = ecg(duration_s=50, stretches=((10, 30, VT), (30, 50, VF)))
    first, second = oscillations(trace(simulation)).episodes
    assert (first.kind, second.kind) == (VT, VF)
    assert first.end_s == second.start_s == pytest.approx(30, abs=2)


@pytest.mark.parametrize(
    ("gain", "rate_hz", "before_s"),
    [(-1, 500, 0), (4000, 500, 0), (0.01, 500, 0), (1, 128, 0), (1, 500, 71.3)],
)
def test_gain_polarity_rate_and_place_change_nothing(ecg, gain, rate_hz, before_s):
    start_s, end_s = before_s + 10, before_s + 20
    simulation = ecg(duration_s=end_s + 10, rate_hz=rate_hz, stretches=((start_s, end_s, VF),))
    (episode,) = oscillations(gain * trace(simulation), rate_hz=rate_hz).episodes
    assert episode.kind == VF
    assert (episode.start_s, episode.end_s) == pytest.approx((start_s, end_s), abs=1.5)


def test_beats_that_march_through_another_lead_make_it_an_artefact(ecg):
    shaken = trace(ecg(stretches=((10, 20, "ventricular_flutter"),)))
    assert oscillations(shaken, trace(ecg())) == Oscillations()
    assert oscillations(trace(ecg()), shaken) == Oscillations()


@pytest.mark.parametrize("noise_mv", [0, 0.3])
def test_a_dead_or_noisy_lead_does_not_hide_fibrillation_in_another(ecg, noise_mv):
    fibrillating = trace(ecg(stretches=((10, 20, VF),)))
    other = trace(ecg())
    other[4500:10500] = np.random.default_rng(0).normal(0, noise_mv, 6000)
    assert [episode.kind for episode in oscillations(fibrillating, other).episodes] == [VF]


@pytest.mark.parametrize(
    "rhythm",
    ["supraventricular_tachycardia", "atrial_flutter", "atrial_fibrillation", "paced", "bigeminy"],
)
def test_other_rhythms_are_left_alone(ecg, rhythm):
    assert oscillations(trace(ecg(duration_s=15, rhythm=rhythm))) == Oscillations()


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
    assert oscillations(samples) == Oscillations()
