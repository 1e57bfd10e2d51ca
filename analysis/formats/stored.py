"""What the formats of ECG machines share: lead codes, differences, scales and wrong lengths."""

import numpy as np

from analysis.formats.given import Given
from analysis.recording import InputError
from analysis.signals.arrays import Floats, Indices

# SCP-ECG's lead codes, which DICOM and IEEE 11073 took over.
LEAD_CODES = {
    code: name
    for first, names in (
        (1, "I II V1 V2 V3 V4 V5 V6 V7 V2R V3R V4R V5R V6R V7R X Y Z CC5 CM5"),
        (61, "III aVR aVL aVF aVRneg V8 V9 V8R V9R"),
    )
    for code, name in enumerate(names.split(), first)
}
# In any unit, no converter's step or offset comes near this, and single precision still holds it.
MAX_SCALE = 1e12


def scaled(counts: Indices | Floats, step: float, origin: float = 0.0) -> Floats:
    if not (0 < abs(step) < MAX_SCALE and abs(origin) < MAX_SCALE):
        raise InputError("The file's amplitude scale is not valid.")
    samples = counts.astype(np.float32)
    samples *= step
    samples += origin
    return samples


def from_differences(values: Indices, order: int) -> Indices:
    """Undo first or second differences, of which the first `order` values are plain samples.

    The sums wrap at 16 bits, as the recorders' own do.
    """
    values = values.astype(np.int16)
    if order == 2:
        values[1:2] -= values[:1] * 2
    for _ in range(order):
        values = np.cumsum(values, dtype=np.int16)
    return values


def delayed(samples: Floats, missing: int) -> Floats:
    """Return a lead that began after the others, in step with them."""
    return np.pad(samples, (missing, 0), constant_values=np.nan) if missing > 0 else samples


def compare_length(given: Given, held: int, announced: int) -> None:
    if held != announced:
        given.warn(
            f"The length in the header is wrong, or the file is incomplete: it holds {held:,} "
            f"samples a lead, and the header announces {announced:,}."
        )


def warn_of_checksum(given: Given, part: str) -> None:
    given.warn(f"The checksum of {part} does not match: the file may be damaged.")
