"""Read the bytes that an Olimex SHIELD-EKG-EMG sent, saved as they came: "P2" packets."""

from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.formats import limits
from analysis.formats.counter import with_gaps
from analysis.formats.given import Given
from analysis.recording import InputError, Recording

# Three bytes of header, a counter, six big-endian 10-bit words and the switches.
PACKET_BYTES = 17
COUNTER, WORDS = 3, slice(4, 16)
INPUTS, FULL_SCALE, COUNTER_MODULUS = 6, 1024, 256


def read(path: Path, given: Given) -> Recording:
    if given.rate_hz is None:
        raise InputError(
            "An Olimex capture does not state its sampling rate. Give the number of samples a "
            "second: 256, unless the board's program was changed.",
            needs="rate",
        )
    rate_hz = given.rate(None)
    limits.check(path.stat().st_size // PACKET_BYTES, INPUTS, rate_hz)
    data = np.fromfile(path, np.uint8)
    starts = np.flatnonzero((data[:-2] == 0xA5) & (data[1:-1] == 0x5A) & (data[2:] == 2))
    lengths = np.diff(starts, append=len(data))
    # Drop partial packets. The counter then shows their samples as lost.
    starts, lengths = starts[lengths >= PACKET_BYTES], lengths[lengths >= PACKET_BYTES]
    packets = sliding_window_view(data, PACKET_BYTES)[starts]
    words = packets[:, WORDS].copy().view(">u2")
    counter = packets[:, COUNTER].astype(float)

    # There is no checksum, so a packet is sound only if the next follows at once.
    followed = np.append(lengths[:-1] == PACKET_BYTES, True)
    damaged = ~followed | (words >= FULL_SCALE).any(axis=1)
    # While it starts, the board repeats one packet with every input at mid-scale.
    frozen = np.diff(counter) == 0
    filler = np.append(frozen, False) | np.insert(frozen, 0, False)
    filler &= (words == FULL_SCALE // 2).all(axis=1)
    if damaged.any():
        given.warn(f"Damaged packets were left as gaps: {damaged.sum():,} of {len(starts):,}.")
    if filler.any():
        given.warn(f"The board was starting up for {filler.sum() / rate_hz:.3g} s, which is a gap.")
        # Opening the port restarts the board. What came just before is left from an earlier run.
        if (first := filler.argmax()) < COUNTER_MODULUS:
            counter[:first] = np.nan
    counter[filler] = np.nan
    inputs = [np.where(damaged | filler, np.float32("nan"), word) for word in words.T]
    channels = tuple(
        given.channel(f"ch{number}", samples, rate_hz, "counts")
        for number, samples in enumerate(
            with_gaps(inputs, counter, COUNTER_MODULUS, rate_hz, given), 1
        )
    )
    return Recording(
        channels, format="Olimex capture", device="Olimex SHIELD-EKG-EMG", warnings=given.warnings
    )
