from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from analysis import Channel, InputError, Recording, two_signals
from analysis.simulator.model import Interference, Model, simulate
from analysis.two_signals.outline import DILATION, PIXEL, trace_outline
from analysis.two_signals.synthetic import WAVES, with_pulse

TRUTH = simulate(Model(duration_s=30))
RECORDING = with_pulse(TRUTH)
ECG, PULSE = RECORDING.channels


def turns(count, start=0.0):
    return 2 * np.pi * (np.arange(count) / count + start)


def ellipse(count, start=0.0):
    return 5 + 3 * np.cos(turns(count, start)) + 1j * np.sin(turns(count, start))


def square(count, start=0.0):
    corners = np.exp(0.5j * np.pi * np.arange(5))
    return np.interp(turns(count, start) % (2 * np.pi), np.linspace(0, 2 * np.pi, 5), corners)


def apart(one, other):
    distances = cdist(np.c_[one.real, one.imag], np.c_[other.real, other.imag])
    return max(distances.min(axis=0).max(), distances.min(axis=1).max())


def outline_of(*channels):
    return two_signals.portrait(Recording(channels)).outline


@pytest.mark.parametrize("count", [500, 777, 3000, 4001])
@pytest.mark.parametrize("start", [0, 0.137, 0.5])
def test_magnitudes_are_the_analytic_ones_from_any_start_and_at_any_length(count, start):
    # An ellipse is two circles, of radii (a + b) / 2 and (a − b) / 2.
    found = two_signals.magnitudes(ellipse(count, start), 3000, 4)
    assert found == pytest.approx([2, 1, 0, 0], abs=1e-12)
    # A square has only the turns 1, −3, 5, …, with radii 8 / (πu)².
    expected = 8 / np.pi**2 * np.array([1, 0, 0, 0, 0, 1 / 9, 0, 0, 1 / 25, 0])
    found = two_signals.magnitudes(square(count, start), 3000, 10)
    assert found == pytest.approx(expected, abs=1e-4)


def test_padding_draws_the_same_shape_with_more_points():
    assert np.fft.ifft(two_signals.descriptors(ellipse(50), 400)) == pytest.approx(ellipse(400))
    assert two_signals.rebuilt(ellipse(50), 400, 2) == pytest.approx(ellipse(400))


def test_the_error_is_the_distance_to_the_rebuilt_outline():
    shape = square(400)
    gaps = [np.abs(shape - two_signals.rebuilt(shape, 400, m)) for m in range(1, 41)]
    direct = np.sqrt(np.mean(np.square(gaps), axis=1))
    assert two_signals.reconstruction_errors(shape, 400) == pytest.approx(direct)


def test_the_elbow_is_the_number_of_circles_that_made_the_shape():
    shape = sum(np.exp(1j * u * turns(600)) for u in (1, -1, 2, -2, 3, -3, 4))
    shape += np.random.default_rng(0).normal(0, 0.05, 600)
    assert two_signals.elbow(two_signals.reconstruction_errors(shape, 600)) == 7


def test_a_circle_is_outlined_at_its_dilated_radius_despite_stray_loops():
    circle = 0.5 * np.exp(-1j * turns(60))
    outline = trace_outline([circle] * 18 + [100 * circle, circle + 0.7])
    assert np.abs(outline) == pytest.approx(0.5 + DILATION, abs=2 * PIXEL)
    assert two_signals.magnitudes(outline, 1000, 2) == pytest.approx([0.55, 0], abs=2 * PIXEL)


@pytest.mark.parametrize("rate_hz", [25, 62.5, 128, 1000])
def test_channels_of_different_rates_are_aligned(rate_hz):
    found = two_signals.portrait(with_pulse(TRUTH, 0.3, rate_hz=rate_hz))
    crests = [found.pulse[start:stop].argmax() for start, stop in found.bounds[found.kept]]
    assert np.mean(crests) / found.rate_hz == pytest.approx(0.3 + WAVES[0].centre_s, abs=0.015)


def test_gain_and_offset_do_not_move_the_outline_but_the_delay_does():
    usual = outline_of(ECG, PULSE)
    louder = replace(PULSE, samples=900 * PULSE.samples + 3e4)
    assert apart(usual, outline_of(replace(ECG, samples=3 * ECG.samples), louder)) < PIXEL
    assert apart(usual, outline_of(*with_pulse(TRUTH, 0.1).channels)) > 0.1


def test_a_few_artefacts_and_a_gap_do_not_decide_the_outline():
    jolted = simulate(Model(duration_s=30, interference=Interference(artefacts_s=(6.0,))))
    samples = PULSE.samples.copy()
    samples[7000:7300] += 8 * np.hanning(300)
    samples[11000:11400] = np.nan
    disturbed = outline_of(*jolted.recording.channels, replace(PULSE, samples=samples))
    assert apart(outline_of(ECG, PULSE), disturbed) < 0.05


def test_a_long_recording_is_drawn_from_a_minute_in_which_the_sensor_was_on():
    ecg, pulse = with_pulse(simulate(Model(duration_s=120, rate_hz=250))).channels
    pulse.samples[: 55 * 250] = 0
    assert two_signals.portrait(Recording((ecg, pulse))).start_s == 60


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"samples": np.full(15000, 512.0)}, "is flat in 100%"),
        ({"samples": np.random.default_rng(0).normal(512, 1, 15000)}, "flat but for noise"),
        ({"samples": np.minimum(PULSE.samples, 0.7)}, "is clipped"),
        ({"samples": np.maximum(PULSE.samples, 0.4)}, "is clipped"),
        ({"samples": np.full(15000, np.nan)}, "has gaps"),
        ({"samples": PULSE.samples[:1000]}, "share 2.0 s"),
        ({"samples": PULSE.samples[::50], "rate_hz": 10}, "sampled at 10 Hz"),
        ({"name": "Pulse rate"}, "no pulse wave"),
    ],
)
def test_an_unusable_pulse_wave_is_refused_with_the_reason(change, reason):
    with pytest.raises(InputError, match=reason):
        outline_of(ECG, replace(PULSE, **change))


@pytest.mark.parametrize("level", [0.0, np.nan])
def test_a_dead_lead_is_named_or_passed_over(level):
    dead = Channel("I", np.full(15000, level), 500)
    with pytest.raises(InputError, match="lead I has 0"):
        outline_of(dead, PULSE)
    assert two_signals.portrait(Recording((dead, replace(ECG, name="II"), PULSE))).lead == "II"
