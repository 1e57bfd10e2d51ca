from dataclasses import replace

import pytest

import analysis
from analysis.simulator.model import Interference, Model, Shape, simulate


@pytest.fixture(scope="session")
def ecg():
    """Return a function that simulates a slightly noisy ECG; p, q, r, s, st, t change a wave."""

    def make(seed=0, *, shape=None, **changes):
        shape = shape or Shape()
        for name in set(changes) & set(vars(shape)):
            shape = replace(shape, **{name: replace(getattr(shape, name), **changes.pop(name))})
        defaults = {"duration_s": 30, "interference": Interference(white_mv=0.01)}
        return simulate(Model(shape=shape, **defaults | changes), seed)

    return make


@pytest.fixture(scope="session")
def analyze():
    """Return a function that analyses a simulation, or bare samples."""

    def run(source, rate_hz=500.0, *, lead="I", unit="mV", **options):
        if hasattr(source, "recording"):
            (channel,) = source.recording.channels
            source, rate_hz = channel.samples, channel.rate_hz
        recording = analysis.Recording((analysis.Channel(lead, source, rate_hz, unit),))
        return analysis.analyze(recording, analysis.Options(**options))

    return run


@pytest.fixture
def samples(ecg):
    """30 s of a healthy lead I at 500 Hz: 33 beats, and a β_T of 0.6."""
    return ecg().recording.channels[0].samples.copy()


@pytest.fixture(scope="session")
def codes():
    return lambda findings: {finding.code for finding in findings}
