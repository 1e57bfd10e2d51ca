"""A synthetic pulse wave to go with a synthetic ECG."""

from dataclasses import replace

import numpy as np

from analysis.recording import Channel, Recording
from analysis.simulator.model import Simulation, Wave

# From the foot of the pulse: the systolic wave, and the reflected one with its long run-off.
WAVES = (Wave(1.0, 0.13, 0.045, 0.10), Wave(0.42, 0.39, 0.07, 0.26))
PULSE_LENGTH_S = 2.0
# A heart that beats early has had less time to fill.
STRENGTH = {"sinus": 1.0, "atrial": 0.7, "ventricular": 0.35}
DELAY_JITTER_S = 0.004
STRENGTH_JITTER = 0.03
BREATHING_HZ, BREATHING_DEPTH = 0.25, 0.06
NOISE = 0.004


def with_pulse(
    truth: Simulation, delay_s: float = 0.22, seed: int = 0, rate_hz: float | None = None
) -> Recording:
    """Return the recording with a channel "Pleth" that starts to rise `delay_s` after each beat."""
    recording = truth.recording
    rate_hz = rate_hz or recording.channels[0].rate_hz
    random = np.random.default_rng(seed)
    time_s = np.arange(round(recording.duration_s * rate_hz)) / rate_hz
    samples = np.zeros_like(time_s)
    for beat_s, kind in zip(truth.beat_times_s, truth.beat_kinds, strict=True):
        foot_s = beat_s + delay_s + random.normal(0, DELAY_JITTER_S)
        strength = STRENGTH[kind] * random.normal(1, STRENGTH_JITTER)
        near = np.abs(time_s - foot_s) < PULSE_LENGTH_S
        for wave in WAVES:
            samples[near] += strength * wave.at(time_s[near] - foot_s)
    breath = np.sin(2 * np.pi * (BREATHING_HZ * time_s + random.random()))
    samples += BREATHING_DEPTH * breath * (1 + samples) + random.normal(0, NOISE, len(time_s))
    pulse = Channel("Pleth", samples, rate_hz, "counts")
    return replace(recording, channels=(*recording.channels, pulse))
