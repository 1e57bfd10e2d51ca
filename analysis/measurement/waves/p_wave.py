"""The P wave."""

from dataclasses import dataclass

import numpy as np

from analysis.measurement.waves.deflection import Deflection, deflections, foot, samples, smoothed
from analysis.signals.arrays import Floats

SMOOTHING_S = 0.01
# A P wave must reach this share of the QRS complex, and this multiple of the noise.
LEAST_SIZE = 0.018
LEAST_OVER_NOISE = 2.5
# How long before the QRS complex its peak lies: at least, and usually at most.
PEAK_LEAD_S = (0.025, 0.2)


@dataclass(frozen=True)
class PWave:
    onset: int
    peak: int
    offset: int


def find_p_wave(
    z: Floats, error: Floats, previous_t_end: int, qrs_onset: int, qrs_span: float
) -> PWave | None:
    """Return None where there is none, or where it has merged with the T wave before."""
    start = max(min(previous_t_end, qrs_onset - samples(0.13)), 0)
    smooth, speed = smoothed(z, 0, qrs_onset, SMOOTHING_S)
    noise = 10 * np.std(np.diff(smoothed(error, 0, qrs_onset, SMOOTHING_S)[0][: qrs_onset + 2]))

    def merit(wave: Deflection) -> float:
        near = qrs_onset - wave.peak < samples(PEAK_LEAD_S[1])
        return wave.size * (1 if wave.sign > 0 else 0.7) * (1 if near else 0.5)

    latest = qrs_onset - samples(PEAK_LEAD_S[0])
    found = (wave for wave in deflections(smooth, start, qrs_onset) if wave.peak < latest)
    wave = max(found, key=merit, default=None)
    if wave is None or wave.sharpness < max(LEAST_SIZE * qrs_span, LEAST_OVER_NOISE * noise):
        return None
    onset = foot(smooth, speed, wave, max(start - samples(0.03), 0), 0.09, 0.05)
    return PWave(onset, wave.peak, foot(smooth, speed, wave, qrs_onset, 0.07, 0.05))
