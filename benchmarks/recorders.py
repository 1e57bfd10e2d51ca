"""A recording as another recorder might have made it, so that a fitted model travels."""

from dataclasses import replace

import numpy as np
from scipy import signal

import analysis

RATES_HZ = (100, 125, 250, 360, 500)
# The standard deviation of the gain's logarithm: electrodes on the wrists, or held in the hands.
GAIN_SPREAD = 0.2
# What is left of a recorder's filters when none is declared.
HIGH_PASS_HZ = (0.02, 0.2)
LOW_PASS_HZ = (30.0, 100.0)
LOUDEST_NOISE_MV = 0.03
# A low-pass filter lies below this share of the sampling rate.
HIGHEST_CUTOFF_SHARE = 0.45


def on_another_recorder(channel: analysis.Channel, random: np.random.Generator) -> analysis.Channel:
    """Return the channel with another gain, band, sampling rate and noise."""
    rate_hz = int(random.choice(RATES_HZ))
    samples = signal.resample_poly(
        channel.samples - np.mean(channel.samples), rate_hz, round(channel.rate_hz), padtype="edge"
    )
    high_pass = signal.butter(1, random.uniform(*HIGH_PASS_HZ), "highpass", fs=rate_hz)
    cutoff_hz = min(random.uniform(*LOW_PASS_HZ), HIGHEST_CUTOFF_SHARE * rate_hz)
    low_pass = signal.butter(2, cutoff_hz, fs=rate_hz)
    samples = signal.lfilter(*low_pass, signal.lfilter(*high_pass, samples))
    samples *= random.lognormal(0, GAIN_SPREAD)
    samples += random.normal(0, random.uniform(0, LOUDEST_NOISE_MV), len(samples))
    return replace(channel, samples=samples, rate_hz=float(rate_hz))
