"""The two singular value decompositions, each from a small Gram matrix.

Alekseev and Akhmetshin, formulas 1 to 3. Departures: the embedding matrix is never built, and
each vector has a fixed sign and an RMS of 1.
"""

from dataclasses import dataclass

import numpy as np

from analysis.recording import InputError
from analysis.signals.arrays import Floats

COMPONENTS = 3
# A Gram matrix squares the condition number, so below this share of the first value is rounding.
LEAST_SINGULAR_SHARE = 1e-6


@dataclass(frozen=True, eq=False)
class Decomposition:
    singular_values: Floats
    # The leading left singular vectors, a row each: three, or the rank if that is less.
    vectors: Floats

    @property
    def energy_shares(self) -> Floats:
        energy = self.singular_values**2
        return energy / float(energy.sum())


def across_leads(leads: Floats) -> Decomposition:
    """Return U1, U2 and U3 of these leads, a row each, with their largest waves upright."""
    leads = leads.astype(float, copy=False)
    values, weights = _leading(leads @ leads.T)
    vectors = weights @ leads
    vectors[(vectors * vectors * vectors).sum(axis=1) < 0] *= -1
    return Decomposition(values, _unit_rms(vectors))


def across_time(samples: Floats, depth: int) -> Decomposition:
    """Return P1, P2 and P3 of the samples embedded to this depth; each is `depth - 1` shorter."""
    rows = len(samples) - depth + 1
    if not COMPONENTS <= depth <= rows:
        raise InputError(f"A depth of {depth} samples does not suit {len(samples)} samples.")
    gram = np.empty((depth, depth))
    for lag in range(depth):
        # Each step down a diagonal gains one product at the end and loses one at the start.
        at = np.arange(depth - lag)
        lost = at[:-1]
        steps = samples[lost + rows] * samples[lost + rows + lag]
        steps -= samples[lost] * samples[lost + lag]
        first = samples[:rows] @ samples[lag : lag + rows]
        gram[at, at + lag] = gram[at + lag, at] = first + np.r_[0, np.cumsum(steps)]
    values, kernels = _leading(gram)
    # The kernels are near a mean, a slope and a curvature: this turns each to its positive sense.
    kernels[kernels @ np.exp(np.linspace(-1, 1, depth)) < 0] *= -1
    vectors = np.array([np.correlate(samples, kernel) for kernel in kernels])
    return Decomposition(values, _unit_rms(vectors))


def _leading(gram: Floats) -> tuple[Floats, Floats]:
    """Return all singular values, and the leading right singular vectors as rows."""
    energy, vectors = np.linalg.eigh(gram)
    values = np.sqrt(np.maximum(energy[::-1], 0))
    rank = int((values > LEAST_SINGULAR_SHARE * values[0]).sum())
    return values, vectors.T[::-1][: min(COMPONENTS, rank)].copy()


def _unit_rms(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.sqrt((vectors**2).mean(axis=1, keepdims=True)))
