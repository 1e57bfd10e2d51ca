"""Find lost samples from the counter that a recorder sends with each one."""

import numpy as np

from analysis.formats.gaps import describe_gaps, open_gaps
from analysis.formats.given import Given
from analysis.signals.arrays import Floats

# A counter that takes its usual step less often than this counts something other than samples.
MIN_STEADY_SHARE = 0.8


def with_gaps(
    signals: list[Floats], counter: Floats, modulus: int, rate_hz: float, given: Given
) -> list[Floats]:
    """Return the signals in single precision, with NaN for each sample that the counter skipped."""
    signals = [signal.astype(np.float32, copy=False) for signal in signals]
    steps = np.diff(counter) % modulus
    known = steps[~np.isnan(steps)]
    usual = np.median(known) if len(known) else 0
    if not usual or np.mean(known == usual) < MIN_STEADY_SHARE:
        return signals
    # One damaged count makes two odd steps that cancel. That is no wrap of the counter.
    cancel = (steps[:-1] + steps[1:]) % modulus == 2 * usual % modulus
    jumps = (steps >= 2 * usual) & ~np.append(cancel, False) & ~np.insert(cancel, 0, False)
    if not jumps.any():
        return signals
    before, missing = np.flatnonzero(jumps) + 1, steps[jumps] // usual - 1
    given.warn(describe_gaps(len(before), missing.sum() / rate_hz))
    return [open_gaps(signal, before, missing, len(signals)) for signal in signals]
