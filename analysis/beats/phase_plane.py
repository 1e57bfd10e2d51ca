"""Splitting an ECG into cycles on the phase plane.

Gritsenko and Fainzilberg (2013), formulas 11 to 14: a beat is the farthest point of each excursion
from the dense isoelectric cluster. Departures: the plane is that of the QRS band, it is normalised
every ten seconds, formula 12 searches a subsample, and the threshold follows the beats' height.
"""

import numpy as np

from analysis.beats.pulse import beat_level, peaks, qrs_band
from analysis.signals.arrays import Floats, Indices
from analysis.signals.kernels import kernel

BLOCK_S = 10.0
# Formula 12 is quadratic in the points that it searches.
SUBSAMPLE_POINTS = 48
# The share of the usual excursion that makes a beat.
THRESHOLD_SHARE = 0.4
# A wide complex may cross the threshold more than once within this time.
EXCURSION_S = 0.25


def find_beats(samples: Floats, rate_hz: float) -> Indices:
    """Return the sample at which each excursion is farthest from the isoelectric point."""
    z = qrs_band(samples, rate_hz)
    distance = _distance_from_rest(z, np.gradient(z), round(BLOCK_S * rate_hz))
    at = peaks(distance, rate_hz)
    at = at[distance[at] > THRESHOLD_SHARE * beat_level(distance, at, rate_hz)]
    return _farthest_of_each(at, distance[at], round(EXCURSION_S * rate_hz))


@kernel
def _distance_from_rest(z: Floats, dz: Floats, block: int) -> Floats:
    distance = np.empty_like(z)
    for start in range(0, len(z), block):
        x, y, out = z[start : start + block], dz[start : start + block], distance[start:]
        # The speed axis is brought to the span of z, which leaves distances comparable
        # between blocks.
        x_span = y_span = 1e-30
        for i in range(len(x)):
            x_span, y_span = max(x_span, abs(x[i])), max(y_span, abs(y[i]))
        aspect = x_span / y_span
        step = max(1, len(x) // SUBSAMPLE_POINTS)
        rest, best = 0, 0.0
        for j in range(0, len(x), step):
            farthest = total = 1e-30
            for i in range(0, len(x), step):
                r = np.sqrt((x[i] - x[j]) ** 2 + (aspect * (y[i] - y[j])) ** 2)
                farthest, total = max(farthest, r), total + r
            # The subsample may miss every QRS; the block's own span stands in for the farthest.
            if max(farthest, x_span) / total > best:
                rest, best = j, max(farthest, x_span) / total
        for i in range(len(x)):
            out[i] = np.sqrt((x[i] - x[rest]) ** 2 + (aspect * (y[i] - y[rest])) ** 2)
    return distance


@kernel
def _farthest_of_each(at: Indices, distance: Floats, reach: int) -> Indices:
    beats = np.empty_like(at)
    count, farthest = 0, 0.0
    for i in range(len(at)):
        if count == 0 or at[i] - beats[count - 1] >= reach:
            count += 1
        elif distance[i] <= farthest:
            continue
        beats[count - 1], farthest = at[i], distance[i]
    return beats[:count]
