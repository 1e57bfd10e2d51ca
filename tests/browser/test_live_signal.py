"""The live page's heart rate and advice, against the synthetic model."""

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from analysis.simulator.model import Interference, Model, simulate

JUDGE = """async ([samples, rateHz]) => {
    const { judge } = await import("/live/quality.js");
    return judge(Float32Array.from(samples), rateHz);
}"""
EVERYDAY = Interference(white_mv=0.01, hum_mv=0.05, drift_mv=0.2)


@pytest.fixture(scope="module")
def judge(chromium, repository):
    def serve(route):
        path = route.request.url.removeprefix("http://localhost/")
        if path:
            route.fulfill(path=repository / "static" / path)
        else:
            route.fulfill(body="", content_type="text/html")

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.route("**", serve)
        page.goto("http://localhost/")
        yield lambda samples, rate_hz=500: page.evaluate(JUDGE, [samples.tolist(), rate_hz])


def draw(interference=EVERYDAY, **model):
    truth = simulate(Model(duration_s=8, interference=interference, **model))
    return truth.recording.channels[0].samples, truth.beat_times_s


@pytest.mark.parametrize("rate_hz", [130, 500, 1000])
@pytest.mark.parametrize("bpm", [35, 66, 120, 180])
@pytest.mark.parametrize("gain", [1, -300])
def test_the_heart_rate_is_true_at_any_pace_rate_and_scale(judge, rate_hz, bpm, gain):
    samples, beats_s = draw(rate_hz=rate_hz, heart_rate_bpm=bpm)
    assert judge(gain * samples + 512, rate_hz) == {
        "quality": "good",
        "bpm": pytest.approx(60 / np.diff(beats_s).mean(), rel=0.02),
    }


def test_extrasystoles_are_counted_and_not_taken_for_movement(judge):
    samples, beats_s = draw(ventricular_chance=1)
    assert judge(samples) == {
        "quality": "good",
        "bpm": pytest.approx(60 / np.diff(beats_s).mean(), rel=0.05),
    }


@pytest.mark.parametrize(
    ("interference", "quality"),
    [
        (Interference(artefacts_s=(7,)), "moving"),
        (Interference(tremor_mv=0.15), "noisy"),
        (Interference(hum_mv=0.3, hum_hz=60), "noisy"),
    ],
)
def test_interference_is_named(judge, interference, quality):
    assert judge(draw(interference)[0])["quality"] == quality


@pytest.mark.parametrize("level", [np.nan, 1.5])
def test_a_missing_or_flat_second_is_an_electrode_off(judge, level):
    samples, _ = draw()
    samples[-500:] = level
    assert judge(samples) == {"quality": "off", "bpm": None}


@pytest.mark.parametrize("seed", range(5))
def test_noise_and_drift_alone_get_no_heart_rate(judge, seed):
    time_s = np.arange(4000) / 500
    noise = 0.01 * np.random.default_rng(seed).standard_normal(len(time_s))
    judged = judge(noise + 0.3 * seed * np.sin(2 * np.pi * 0.25 * time_s))
    assert judged["bpm"] is None
    assert judged["quality"] != "good"
