"""Heart-rate variability, from normal-to-normal intervals.

The measures and the lengths that they need follow the Task Force of the European Society of
Cardiology and NASPE (1996); the stress index is Baevsky's.
"""

import numpy as np
from scipy import signal
from scipy.interpolate import CubicSpline

from analysis.result import Variability
from analysis.signals.arrays import Floats
from analysis.signals.runs import runs

LEAST_INTERVALS = 5
# The stress index reads a histogram, which needs more.
LEAST_FOR_HISTOGRAM = 30
HISTOGRAM_BIN_MS = 50
LF_BAND_HZ, HF_BAND_HZ = (0.04, 0.15), (0.15, 0.4)
# About ten periods of each band's slowest wave, less the beats lost at the ends.
LEAST_LF_S, LEAST_HF_S = 115.0, 55.0
# A spectrum is not taken across a longer gap in the series.
LONGEST_GAP_S = 4.0
TACHOGRAM_HZ = 4.0
# The length of a segment in Welch's method.
WELCH_SEGMENT_S = 128
# pNN50 counts the successive differences above this.
NN_DIFFERENCE_MS = 50
# Two times that differ by less than this are the same.
RESOLUTION_MS = 1


def heart_rate_variability(time_s: Floats, nn_ms: Floats) -> Variability | None:
    """`time_s` is the time of each interval's closing beat."""
    if len(nn_ms) < LEAST_INTERVALS:
        return None
    successive = np.abs(np.diff(time_s) * 1000 - nn_ms[1:]) < RESOLUTION_MS
    change_ms = np.diff(nn_ms)[successive]
    enough = len(change_ms) >= LEAST_INTERVALS - 1
    lf = _band_power(time_s, nn_ms, LF_BAND_HZ, LEAST_LF_S)
    hf = _band_power(time_s, nn_ms, HF_BAND_HZ, LEAST_HF_S)
    return Variability(
        intervals=len(nn_ms),
        mean_nn_ms=round(float(nn_ms.mean()), 1),
        sdnn_ms=round(float(nn_ms.std(ddof=1)), 1),
        rmssd_ms=round(float(np.sqrt(np.mean(change_ms**2))), 1) if enough else None,
        pnn50_percent=round(100 * float(np.mean(np.abs(change_ms) > NN_DIFFERENCE_MS)), 1)
        if enough
        else None,
        stress_index=_stress_index(nn_ms),
        lf_ms2=None if lf is None else round(lf, 1),
        hf_ms2=None if hf is None else round(hf, 1),
        lf_hf=round(lf / hf, 2) if lf is not None and hf else None,
    )


def _stress_index(nn_ms: Floats) -> float | None:
    """Return the mode's share in per cent over twice the mode times the range, both in seconds."""
    if len(nn_ms) < LEAST_FOR_HISTOGRAM or np.ptp(nn_ms) < RESOLUTION_MS:
        return None
    counts = np.bincount((nn_ms // HISTOGRAM_BIN_MS).astype(int))
    mode_s = (counts.argmax() + 0.5) * HISTOGRAM_BIN_MS / 1000
    return round(float(100 * counts.max() / len(nn_ms) / (2 * mode_s * np.ptp(nn_ms) / 1000)), 1)


def _band_power(
    time_s: Floats, nn_ms: Floats, band_hz: tuple[float, float], least_s: float
) -> float | None:
    powers, lengths_s = [], []
    for start, stop in runs(np.diff(time_s) < LONGEST_GAP_S):
        times_s, values_ms = time_s[start : stop + 1], nn_ms[start : stop + 1]
        if times_s[-1] - times_s[0] < least_s:
            continue
        even = CubicSpline(times_s, values_ms)(np.arange(times_s[0], times_s[-1], 1 / TACHOGRAM_HZ))
        length = min(len(even), round(WELCH_SEGMENT_S * TACHOGRAM_HZ))
        frequency_hz, density = signal.welch(even, TACHOGRAM_HZ, nperseg=length)
        inside = (frequency_hz >= band_hz[0]) & (frequency_hz < band_hz[1])
        powers.append(density[inside].sum() * frequency_hz[1])
        lengths_s.append(times_s[-1] - times_s[0])
    return float(np.average(powers, weights=lengths_s)) if powers else None
