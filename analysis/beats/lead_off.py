"""A quiet stretch without beats: did the heart pause, or did the lead come off?

A heart that pauses leaves the trace where it was, with the noise that it had.
"""

import numpy as np

from analysis.signals.arrays import Floats

# The stretch is judged from the end of the T wave until the next P wave.
AFTER_BEAT_S, BEFORE_BEAT_S = 0.6, 0.3
# It is held against this much of the trace beside it.
BESIDE_S = 4.0
# The level strays by less than this share of the complexes' height, and never steps by the second.
STRAY_SHARE, STEP_SHARE = 1.2, 0.5
# A step is sought from this long after the beat, over this time.
AFTER_QRS_S, STEP_S = 0.1, 0.02
# The noise keeps this share at least of what it is beside the stretch.
NOISE_SHARE = 0.2


def seems_off(samples: Floats, rate_hz: float, before_s: float, after_s: float) -> bool:
    """The beats on either side are at these times, which are infinite at an end of the trace."""

    def part(start_s: float, end_s: float) -> Floats:
        start, stop = np.clip((start_s * rate_hz, end_s * rate_hz), 0, len(samples)).astype(int)
        return samples[start:stop]

    def steepest(values: Floats) -> float:
        step = round(STEP_S * rate_hz)
        return float(np.abs(values[step:] - values[:-step]).max())

    def noise(values: Floats) -> float:
        return float(np.median(np.abs(np.diff(values, 2))))

    quiet = part(before_s + AFTER_BEAT_S, after_s - BEFORE_BEAT_S)
    # The peak on either side may be the step itself, so the trace beside leaves it out.
    earlier = part(before_s - BESIDE_S, before_s - AFTER_QRS_S)
    later = part(after_s + AFTER_QRS_S, after_s + BESIDE_S)
    beside = earlier if len(earlier) >= BESIDE_S / 2 * rate_hz else later
    if len(quiet) < AFTER_BEAT_S * rate_hz or len(beside) < BESIDE_S / 2 * rate_hz:
        return False
    inside, level = part(before_s + AFTER_QRS_S, after_s - AFTER_QRS_S), np.median(beside)
    return bool(
        np.abs(inside - level).max() > STRAY_SHARE * np.ptp(beside)
        or steepest(inside) > STEP_SHARE * steepest(beside)
        or noise(quiet) < NOISE_SHARE * noise(beside)
    )
