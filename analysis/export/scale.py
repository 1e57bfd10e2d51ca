"""Turn samples into whole numbers, in the recorder's own steps where those can be found."""

from dataclasses import dataclass

import numpy as np

from analysis.signals.arrays import Floats, Indices

# Readers keep samples in single precision, so a value may lie this share of a step off its grid.
MAX_OFF_GRID_STEPS = 0.02
# Counts left unused, for rounding at both ends and for the mark of a gap.
SPARE_COUNTS = 4
# Zero may lie this many steps from the signal: WFDB keeps that distance in 32 bits.
MAX_BASELINE_STEPS = 2**30
# Over a recording, from a rounded rate. Any more, and a sample takes its neighbour's time.
MAX_DRIFT_SAMPLES = 0.5


@dataclass(frozen=True)
class Scale:
    """A sample is `(count - baseline) * step`."""

    step: float
    baseline: int
    # The lowest and the highest sample.
    low: float
    high: float
    # The step is the recorder's own, so nothing is rounded.
    is_exact: bool

    def counts(self, samples: Floats, missing: int) -> Indices:
        counts = np.rint(samples.astype(np.float64) / self.step) + self.baseline
        return np.where(np.isfinite(counts), counts, missing).astype(np.int32)


def fit(samples: Floats, bits: int) -> Scale:
    """Return a scale whose counts fit in `bits`, and leave the lowest count free to mark a gap."""
    levels = np.unique(samples[np.isfinite(samples)]).astype(np.float64)
    low, high = (float(levels[0]), float(levels[-1])) if len(levels) else (0.0, 0.0)
    finest = max((high - low) / (2**bits - SPARE_COUNTS), max(-low, high) / MAX_BASELINE_STEPS)
    own = _own_step(levels)
    step = own if own and own >= finest else finest
    fits_as_it_is = max(-low, high) / step < 2 ** (bits - 1) - 1
    baseline = 0 if fits_as_it_is else -round((low + high) / 2 / step)
    return Scale(step, baseline, low, high, is_exact=step == own)


def _own_step(levels: Floats) -> float | None:
    """Return the step of which every level is a multiple, if there is one."""
    if len(levels) < 2:
        return float(np.abs(levels).sum()) or 1.0
    rises = np.diff(levels)
    measured = (levels[-1] - levels[0]) / np.rint(rises / rises.min()).sum()
    # A converter's step, or its gain, is usually a short decimal.
    for step in (float(f"{measured:.5g}"), 1 / float(f"{1 / measured:.5g}"), float(measured)):
        if np.abs(levels / step - np.rint(levels / step)).max() < MAX_OFF_GRID_STEPS:
            return step
    return None
