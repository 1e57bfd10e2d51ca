"""Bringing any channel to one form: finite, centred and at one sampling rate."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import signal

from analysis.recording import Channel
from analysis.result import Stretch
from analysis.signals.arrays import Floats, Mask
from analysis.signals.runs import runs

# One rate for all later stages makes the result independent of the recorder's.
WORKING_RATE_HZ = 250.0
# A gap this short is bridged: no wave can hide in it.
BRIDGED_GAP_S = 0.012
# A living signal never repeats one value for this long, even between slow beats.
CONSTANT_S = 1.5

# The resampling ratio's denominator sets the filter's length. It is held to this, or for a
# very fast recorder to one for each step of its rate.
LARGEST_DENOMINATOR = 1000
DENOMINATOR_STEP_HZ = 10
# The design of the anti-aliasing filter; its length is in samples of the slower rate.
FILTER_LENGTH_SAMPLES = 16
KAISER_BETA = 7.0
# The offset is the median of at most this many samples, evenly spread.
OFFSET_SAMPLES = 1000


@dataclass(frozen=True, eq=False)
class Conditioned:
    samples: Floats
    # WORKING_RATE_HZ, or as near as a ratio of small whole numbers comes.
    rate_hz: float
    # Gaps and constant stretches. `samples` crosses them in a straight line.
    missing: tuple[Stretch, ...]

    def with_gaps(self, samples: Floats) -> Floats:
        """Undo the bridging in these samples, in place: NaN for a gap, and a level line."""
        for stretch in self.missing:
            part = slice(round(stretch.start_s * self.rate_hz), round(stretch.end_s * self.rate_hz))
            samples[part] = np.nan if stretch.cause == "gap" else 0
        return samples


def condition(channel: Channel) -> Conditioned:
    """Return the channel at the working rate, with the stretches that hold no signal."""
    raw, rate_hz = np.asarray(channel.samples), channel.rate_hz
    absent = ~np.isfinite(raw)
    missing = [
        Stretch(start / rate_hz, stop / rate_hz, "gap")
        for start, stop in runs(absent, BRIDGED_GAP_S * rate_hz + 1).tolist()
    ]
    for start, stop in runs(raw[1:] == raw[:-1], CONSTANT_S * rate_hz).tolist():
        if not absent[start]:
            # Before its first real sample, a recorder often sends a filler.
            filler = start == 0 and stop + 1 < len(raw)
            missing.append(
                Stretch(start / rate_hz, (stop + 1) / rate_hz, "gap" if filler else "flat")
            )
            absent[start : stop + 1] = True
    samples = _bridged(raw, absent)

    ratio = Fraction(WORKING_RATE_HZ / rate_hz).limit_denominator(
        max(LARGEST_DENOMINATOR, int(rate_hz / DENOMINATOR_STEP_HZ))
    )
    if ratio != 1 and len(samples) > 1:
        up, down = ratio.as_integer_ratio()
        samples = signal.resample_poly(samples, up, down, window=_taps(up, down), padtype="edge")
    missing.sort(key=lambda stretch: stretch.start_s)
    return Conditioned(samples, rate_hz * float(ratio), tuple(missing))


def _bridged(raw: Floats, absent: Mask) -> Floats:
    if absent.all():
        return np.zeros(len(raw), np.float32)
    present = raw[~absent] if absent.any() else raw
    # The offset goes before the cast: it may be a million times the finest detail.
    offset = np.median(present[:: len(present) // OFFSET_SAMPLES + 1])
    samples = np.subtract(raw, offset, out=np.empty(len(raw), np.float32), casting="unsafe")
    if absent.any():
        edges = (runs(absent) - np.array([1, 0])).ravel()
        edges = edges[(edges >= 0) & (edges < len(raw))]
        samples[absent] = np.interp(np.flatnonzero(absent), edges, samples[edges])
    return samples


@lru_cache(maxsize=16)
def _taps(up: int, down: int) -> Floats:
    longer = max(up, down)
    taps = signal.firwin(
        FILTER_LENGTH_SAMPLES * longer + 1, 1 / longer, window=("kaiser", KAISER_BETA)
    )
    return taps.astype(np.float32)
