"""How far β_T moves from one recording to the next, beyond the noise within each.

Posture, the electrodes' place and the heart rate all move it, and resampling one recording's
cycles sees none of them. `python -m benchmarks.fit_repeat_error` writes repeat_error.toml.
"""

import tomllib
from math import exp, hypot, log, sqrt
from pathlib import Path

Interval = tuple[float, float]

FIT_PATH = Path(__file__).with_name("repeat_error.toml")
# The half-width of a 95 % interval of log β_T.
REPEAT_ERROR: float = tomllib.loads(FIT_PATH.read_text(encoding="utf-8"))["error"]


def with_repeat_error(beta_t: float, noise_interval: Interval) -> Interval:
    """Return the interval that holds for a second recording too."""
    return _around(beta_t, hypot(_margin(noise_interval), REPEAT_ERROR))


def without_repeat_error(beta_t: float, interval: Interval) -> Interval:
    """Return the part of a result's interval that is the recording's own noise."""
    return _around(beta_t, sqrt(max(_margin(interval) ** 2 - REPEAT_ERROR**2, 0)))


def _margin(interval: Interval) -> float:
    low, high = interval
    # An interval that reaches zero has no ratio; a thousandth is the last digit that is kept.
    return log(max(high, 0.001) / max(low, 0.001)) / 2


def _around(beta_t: float, margin: float) -> Interval:
    return round(beta_t * exp(-margin), 3), round(beta_t * exp(margin), 3)
