"""The P wave."""

from dataclasses import dataclass

import numpy as np

from analysis.measurement.waves.deflection import Deflection, deflections, foot, samples, smoothed
from analysis.signals.arrays import Floats

SMOOTHING_S = 0.01
# A P wave must reach this share of the QRS complex, and this multiple of the noise.
LEAST_QRS_SHARE = 0.018
LEAST_OVER_NOISE = 2.5
# How long before the QRS complex its peak lies: at least, and usually at most.
PEAK_LEAD_S = (0.025, 0.2)

# The search covers at least this time before the QRS complex. The onset may lie a little earlier.
SHORTEST_SEARCH_S = 0.13
ONSET_MARGIN_S = 0.03
# The noise is this multiple of its change from one sample to the next.
NOISE_GAIN = 10
# Among the candidates, an inverted one and one far from the QRS complex count for less.
INVERTED_WEIGHT = 0.7
DISTANT_WEIGHT = 0.5
# For `foot`: how far from the peak each limb is steepest, and how far beyond that it may end.
LEADING_LIMB_S = 0.09
TRAILING_LIMB_S = 0.07
FOOT_REACH_S = 0.05


@dataclass(frozen=True)
class PWave:
    onset: int
    peak: int
    offset: int


def find_p_wave(
    z: Floats, error: Floats, previous_t_end: int, qrs_onset: int, qrs_span: float
) -> PWave | None:
    """Return None where there is none, or where it has merged with the T wave before."""
    start = max(min(previous_t_end, qrs_onset - samples(SHORTEST_SEARCH_S)), 0)
    smooth, speed = smoothed(z, 0, qrs_onset, SMOOTHING_S)
    noise = NOISE_GAIN * np.std(
        np.diff(smoothed(error, 0, qrs_onset, SMOOTHING_S)[0][: qrs_onset + 2])
    )

    def score(wave: Deflection) -> float:
        near = qrs_onset - wave.peak < samples(PEAK_LEAD_S[1])
        return (
            wave.size * (1 if wave.sign > 0 else INVERTED_WEIGHT) * (1 if near else DISTANT_WEIGHT)
        )

    latest = qrs_onset - samples(PEAK_LEAD_S[0])
    found = (wave for wave in deflections(smooth, start, qrs_onset) if wave.peak < latest)
    wave = max(found, key=score, default=None)
    if wave is None or wave.sharpness < max(LEAST_QRS_SHARE * qrs_span, LEAST_OVER_NOISE * noise):
        return None
    onset = foot(
        smooth, speed, wave, max(start - samples(ONSET_MARGIN_S), 0), LEADING_LIMB_S, FOOT_REACH_S
    )
    return PWave(
        onset, wave.peak, foot(smooth, speed, wave, qrs_onset, TRAILING_LIMB_S, FOOT_REACH_S)
    )
