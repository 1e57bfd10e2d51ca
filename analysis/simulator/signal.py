"""From settings to a signal, and from the signal to a file."""

from dataclasses import replace

import numpy as np

from analysis.simulator.controls import DEFAULTS, Settings
from analysis.simulator.model import (
    Interference,
    Model,
    Shape,
    Simulation,
    Stretch,
    Variation,
    Wave,
    simulate,
)
from analysis.simulator.parameters import RHYTHMS

# Of a millivolt. The signal is rounded as its file is, so that both give the same result.
DECIMALS = 4


def generate(settings: Settings) -> Simulation:
    # A run that an earlier release queued lacks the newer controls.
    truth = simulate(_model(DEFAULTS | settings), int(settings["seed"]))
    (channel,) = truth.recording.channels
    rounded = replace(channel, samples=np.round(channel.samples, DECIMALS))
    return replace(truth, recording=replace(truth.recording, channels=(rounded,)))


def as_csv(truth: Simulation) -> bytes:
    (channel,) = truth.recording.channels
    rows = (
        f"{index / channel.rate_hz:.3f},{sample:.{DECIMALS}f}\n"
        for index, sample in enumerate(channel.samples.tolist())
    )
    return f"time (s),{channel.name} (mV)\n{''.join(rows)}".encode()


def _model(settings: Settings) -> Model:
    def wave(name: str) -> Wave:
        centre, before, after = (settings[f"{name}-{of}"] for of in ("centre", "before", "after"))
        return Wave(settings[f"{name}-amplitude"], centre / 1000, before / 1000, after / 1000)

    jolts_s = np.linspace(0, settings["duration"], int(settings["jolts"]) + 2)[1:-1]
    return Model(
        duration_s=settings["duration"],
        rate_hz=float(settings["rate"]),
        heart_rate_bpm=settings["heart-rate"],
        shape=Shape(*map(wave, ("p", "q", "r", "s", "st", "t"))),
        variation=Variation(
            amplitude=settings["vary-amplitude"] / 100,
            centre=settings["vary-centre"] / 100,
            width=settings["vary-width"] / 100,
            t_centre=settings["vary-t-centre"] / 100,
            interval=settings["vary-interval"] / 100,
            breathing=settings["breathing"] / 100,
        ),
        interference=Interference(
            white_mv=settings["white"] / 1000,
            tremor_mv=settings["tremor"] / 1000,
            hum_mv=settings["hum"] / 1000,
            hum_hz=settings["mains"],
            drift_mv=settings["drift"] / 1000,
            artefacts_s=tuple(jolts_s.tolist()),
        ),
        ventricular_chance=settings["ventricular"] / 100,
        atrial_chance=settings["atrial"] / 100,
        stretches=(_episode(settings),),
    )


def _episode(settings: Settings) -> Stretch:
    """It lies in the middle of the recording, or fills it."""
    duration_s = settings["duration"]
    margin_s = max(duration_s - (settings["episode"] or duration_s), 0) / 2
    rhythm = RHYTHMS[int(settings["rhythm"])]
    return Stretch(margin_s, duration_s - margin_s, rhythm, settings["rhythm-rate"] or None)
