"""What the recorder picks up besides the heart."""

from dataclasses import dataclass

import numpy as np

from analysis.signals.arrays import Floats

# Breathing, and a slower creep of the electrodes: the share of the drift, and the frequency in Hz.
DRIFTS = ((0.7, 0.25), (0.3, 0.07))
TREMOR_BAND_HZ = (15, 90)
# A jolt of an electrode is a sine under a Gaussian envelope.
JOLT_MV, JOLT_WIDTH_S, JOLT_HZ = 2.5, 0.2, 4


@dataclass(frozen=True)
class Interference:
    """External noise. Hum and drift are amplitudes; white noise and tremor are RMS."""

    white_mv: float = 0.0
    tremor_mv: float = 0.0
    hum_mv: float = 0.0
    hum_hz: float = 50.0
    drift_mv: float = 0.0
    # Brief jolts of an electrode, by their times.
    artefacts_s: tuple[float, ...] = ()


def noise_mv(
    levels: Interference, time_s: Floats, rate_hz: float, random: np.random.Generator
) -> Floats:
    phase = random.uniform(0, 2 * np.pi, 3)
    noise = levels.white_mv * random.standard_normal(len(time_s))
    if levels.hum_mv:
        noise += levels.hum_mv * np.sin(2 * np.pi * levels.hum_hz * time_s + phase[0])
    for (share, drift_hz), start in zip(DRIFTS, phase[1:], strict=True):
        if levels.drift_mv:
            noise += levels.drift_mv * share * np.sin(2 * np.pi * drift_hz * time_s + start)
    if levels.tremor_mv:
        spectrum = np.fft.rfft(random.standard_normal(len(time_s)))
        frequency_hz = np.fft.rfftfreq(len(time_s), 1 / rate_hz)
        in_band = (frequency_hz > TREMOR_BAND_HZ[0]) & (frequency_hz < TREMOR_BAND_HZ[1])
        tremor = np.fft.irfft(spectrum * in_band, len(time_s))
        noise += levels.tremor_mv * tremor / tremor.std()
    for jolt_s in levels.artefacts_s:
        offset_s = time_s - jolt_s
        envelope_mv = JOLT_MV * np.exp(-0.5 * (offset_s / JOLT_WIDTH_S) ** 2)
        noise += envelope_mv * np.sin(2 * np.pi * JOLT_HZ * offset_s)
    return noise
