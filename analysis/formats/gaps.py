"""Put samples at their true times, with NaN where the recorder missed some."""

import numpy as np

from analysis.recording import InputError
from analysis.signals.arrays import Floats, Indices

# A day of three leads at 500 Hz. More than this is a wrong clock, and would exhaust memory.
MAX_MISSING_SAMPLES = 130_000_000


def open_gaps(samples: Floats, before: Indices, missing: Floats, channels: int) -> Floats:
    """Return the samples with `missing[i]` NaNs inserted in front of index `before[i]`."""
    if not len(before):
        return samples
    if missing.sum() * channels > MAX_MISSING_SAMPLES:
        raise InputError(
            "The times in the file jump too far for one recording. Save each part as its own file."
        )
    opened = np.full(len(samples) + int(missing.sum()), np.nan, samples.dtype)
    position = 0
    for part, gap in zip(np.split(samples, before), [*missing, 0], strict=True):
        opened[position : position + len(part)] = part
        position += len(part) + int(gap)
    return opened


def describe_gaps(count: int, total_s: float) -> str:
    gaps = "1 gap" if count == 1 else f"{count} gaps"
    return f"The recording has {gaps} in time, {round(total_s, 3):g} s in all."
