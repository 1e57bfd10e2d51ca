"""The open tools that we measure ourselves beside, each with its defaults."""

from collections.abc import Callable

import neurokit2
import numpy as np
import sleepecg

from analysis.signals.arrays import Floats, Indices


def neurokit_beats(samples: Floats, rate_hz: float) -> Indices:
    cleaned = neurokit2.ecg_clean(samples, sampling_rate=round(rate_hz))
    return np.asarray(neurokit2.ecg_peaks(cleaned, sampling_rate=round(rate_hz))[1]["ECG_R_Peaks"])


def neurokit_process(samples: Floats, rate_hz: float) -> dict[str, list[float]]:
    """Run the whole analysis, and return the sample of each wave mark."""
    return dict(neurokit2.ecg_process(samples, sampling_rate=round(rate_hz))[1])


DETECTORS: dict[str, Callable[[Floats, float], Indices]] = {
    "SleepECG": sleepecg.detect_heartbeats,
    "NeuroKit2": neurokit_beats,
}
