"""Fourier descriptors of a closed outline, whose points are x + iy at equal steps along it.

Departures from the paper's formulas 1 and 6:

- The M descriptors are the slowest in both directions, +1, −1, +2, −2, …, and the centre is kept
  without being counted. The paper's 0 to M − 1 cannot rebuild even an ellipse.
- The inverse transform divides by Kmax, not Kmax − 1.
- The error is the root mean square distance, which is Λ√K. Λ itself falls as points are added.
"""

import numpy as np

from analysis.signals.arrays import Floats, Indices, Points

# The error curve ends at the larger of the two counts that the paper settles on.
MOST_DESCRIPTORS = 40


def frequencies(m: int) -> Indices:
    """Return how many turns each of the first m descriptors makes along the outline."""
    place = np.arange(m)
    return (place // 2 + 1) * (-1) ** place


def descriptors(outline: Points, k_max: int) -> Points:
    """Return the spectrum, in NumPy's order, of the same outline drawn with k_max points.

    It is padded with zeros and scaled by Kmax/K. An outline longer than k_max, as a new one may
    be, loses its finest detail instead.
    """
    spectrum = np.fft.fft(outline) * k_max / len(outline)
    shared = np.r_[0, frequencies(min(len(outline), k_max) - 1)]
    padded = np.zeros(k_max, complex)
    padded[shared] = spectrum[shared]
    return padded


def magnitudes(outline: Points, k_max: int, m: int) -> Floats:
    """Return the first m magnitudes over k_max: radii of circles, in the outline's own unit."""
    return np.abs(descriptors(outline, k_max)[_first(m, k_max)]) / k_max


def rebuilt(outline: Points, k_max: int, m: int) -> Points:
    """Return k_max points of the outline as its first m descriptors draw it."""
    spectrum = descriptors(outline, k_max)
    kept = np.isin(np.arange(k_max), np.r_[0, _first(m, k_max) % k_max])
    return np.fft.ifft(spectrum * kept)


def reconstruction_errors(outline: Points, k_max: int, most: int = MOST_DESCRIPTORS) -> Floats:
    """Return the error with 1, 2, … `most` descriptors, in the outline's own unit."""
    # By Parseval's identity, the error is what the descriptors that are left out hold.
    power = np.r_[magnitudes(outline, k_max, k_max - 1) ** 2, 0]
    return np.sqrt(np.cumsum(power[::-1])[::-1][1 : most + 1])


def elbow(errors: Floats) -> int:
    """Return the number of descriptors at which the error lies farthest below the curve's chord.

    The paper reads Cattell's elbow by eye.
    """
    chord = np.linspace(errors[0], errors[-1], len(errors))
    return int(np.argmax(chord - errors)) + 1


def _first(m: int, k_max: int) -> Indices:
    if not 0 < m < k_max:
        raise ValueError(f"{k_max} points have from 1 to {k_max - 1} descriptors, not {m}.")
    return frequencies(m)
