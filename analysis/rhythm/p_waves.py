"""The search for copies of a P wave, wherever they lie between the beats."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.cleaning.lead_set import LeadSet
from analysis.signals.arrays import Floats, Indices, Mask

# A wave is read through a tapered window of this length, at every n-th sample.
WINDOW_S = 0.2
STEP_SAMPLES = 2
# Its shape is the terms of a polynomial up to this degree. Level and slope are left out, as they
# belong to drift or to the T wave under it.
HIGHEST_DEGREE = 6
# A lead's noise is this quantile of its energy, and at least this share of the leads' mean.
NOISE_QUANTILE = 0.35
LEAST_NOISE_SHARE = 0.2
# Windows this near to the middle of a P wave still hold a part of it.
P_REACH_S = 0.13
# Sinus rhythm from 135 to 40 a minute. Faster atria are blocked by a healthy node too.
ATRIAL_INTERVAL_S = (0.44, 1.5)


@dataclass(frozen=True, eq=False)
class Shapes:
    """The shape of the signal around each time, in all the leads together."""

    time_s: Floats
    # A row a time.
    terms: Floats

    @property
    def energy(self) -> Floats:
        return np.einsum("ij,ij->i", self.terms, self.terms)

    def between(self, start_s: float, end_s: float) -> slice:
        return slice(*self.time_s.searchsorted((start_s, end_s)))

    def mismatch(self, wave: Floats) -> Floats:
        """Return 0 where the wave recurs exactly, and 1 where the signal is flat."""
        rest = self.terms - wave
        return np.einsum("ij,ij->i", rest, rest) / (wave @ wave + 1e-30)

    def copies(self, mismatch: Floats, most: float) -> Indices:
        """Return the best fit of each wave that differs by less than this."""
        found = np.flatnonzero(mismatch < most)
        if not len(found):
            return found
        waves = np.split(found, np.flatnonzero(np.diff(self.time_s[found]) > P_REACH_S) + 1)
        return np.array([wave[mismatch[wave].argmin()] for wave in waves])

    def away_from(self, waves_s: Floats) -> Mask:
        return np.asarray((np.abs(self.time_s[:, None] - waves_s) > P_REACH_S).all(axis=1))


def read_shapes(leads: LeadSet, start_s: float, end_s: float) -> Shapes:
    """Each lead counts by how quiet it is, so that one noisy lead does not hide the rest."""
    basis = _basis(leads.rate_hz)
    first = max(round(start_s * leads.rate_hz) - len(basis) // 2, 0)
    stop = round(end_s * leads.rate_hz) + len(basis) // 2
    part = leads.samples[: leads.recorded_count, first:stop].astype(np.float32)
    windows = sliding_window_view(part, len(basis), axis=1)[:, ::STEP_SAMPLES]
    terms = np.ascontiguousarray(windows) @ basis
    count = terms.shape[1]
    if len(terms) > 1:
        noise = np.sort((terms**2).sum(axis=2))[:, int(NOISE_QUANTILE * count)]
        terms /= np.sqrt(noise + LEAST_NOISE_SHARE * np.median(noise) + 1e-30)[:, None, None]
    time_s = (first + len(basis) // 2 + STEP_SAMPLES * np.arange(count)) / leads.rate_hz
    return Shapes(time_s, terms.transpose(1, 0, 2).reshape(count, -1))


@cache
def _basis(rate_hz: float) -> Floats:
    across = np.linspace(-1, 1, 2 * round(WINDOW_S * rate_hz / 2) + 1)
    taper = np.cos(np.pi / 2 * across)[:, None]
    orthogonal, _ = np.linalg.qr(taper * np.vander(across, HIGHEST_DEGREE + 1, increasing=True))
    return (taper * orthogonal[:, 2:]).astype(np.float32)
