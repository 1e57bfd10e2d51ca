"""Decode the sample formats of a WFDB signal file, after PhysioNet's signal(5)."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.formats.wfdb_header import Signal
from analysis.recording import InputError
from analysis.signals.arrays import Indices

DIFFERENCES = 8
_FLAC = {508: 8, 516: 16, 524: 24}
# Bits a sample. The lowest value of that width marks a missing sample.
BITS = {8: 8, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 310: 10, 311: 10} | _FLAC


def count(file: Path, signal: Signal) -> int:
    """Return about how many samples the file holds, without reading them."""
    if signal.format not in BITS:
        raise InputError(f"{file.name} is in sample format {signal.format}, which WFDB lacks.")
    if signal.format in _FLAC:
        import soundfile

        with file.open("rb") as stream, soundfile.SoundFile(stream) as sound:
            return int(sound.frames * sound.channels)
    return file.stat().st_size * 8 // BITS[signal.format]


def load(file: Path, signal: Signal) -> Indices:
    """Return the file's whole samples as signed counts, frame after frame."""
    if signal.format not in _FLAC:
        return _decode(np.fromfile(file, np.uint8)[signal.offset_bytes :], signal.format)
    import soundfile

    with file.open("rb") as stream:
        # In these formats the offset counts samples, and each signal is a channel of the stream.
        table, _ = soundfile.read(stream, start=signal.offset_bytes, dtype="int32", always_2d=True)
    table >>= 32 - BITS[signal.format]
    frames = table[: len(table) // signal.per_frame * signal.per_frame]
    return frames.reshape(-1, signal.per_frame, table.shape[1]).transpose(0, 2, 1).ravel()


def _decode(raw: NDArray[np.uint8], sample_format: int) -> Indices:
    if sample_format == 212:
        return _unpack_pairs(raw)
    if sample_format in (310, 311):
        return _unpack_triples(raw, sample_format)
    width = BITS[sample_format] // 8
    raw = raw[: len(raw) // width * width]
    if sample_format == 24:
        wide = np.zeros((len(raw) // 3, 4), np.uint8)
        wide[:, 1:] = raw.reshape(-1, 3)
        return wide.view("<i4").ravel() >> 8
    # Formats 80 and 160 are offset binary: two's complement with the top bit flipped.
    if sample_format == 80:
        return (raw ^ 0x80).view(np.int8)
    if sample_format == 160:
        return (raw.view("<u2") ^ 0x8000).view(np.int16)
    return raw.view({8: "i1", 16: "<i2", 32: "<i4", 61: ">i2"}[sample_format])


def _unpack_triples(raw: NDArray[np.uint8], sample_format: int) -> Indices:
    """Three 10-bit samples share four bytes. Format 310 splits the third between two words."""
    words = np.pad(raw, (0, -len(raw) % 4)).view("<u4")
    counts = np.empty((len(words), 3), np.int16)
    if sample_format == 311:
        parts = (words, words >> 10, words >> 20)
    else:
        parts = (words >> 1, words >> 17, (words >> 11 & 0x1F) | (words >> 27 << 5))
    for column, part in enumerate(parts):
        counts[:, column] = part & 0x3FF
    last = (0, 0, 1, 2 if sample_format == 311 else 1)[len(raw) % 4]
    return (counts.ravel() << 6 >> 6)[: len(raw) // 4 * 3 + last]


def _unpack_pairs(raw: NDArray[np.uint8]) -> Indices:
    """Two 12-bit samples share three bytes; the middle byte holds both high nibbles."""
    count = len(raw) * 2 // 3
    counts = np.empty(count, np.int16)
    first, second = counts[::2], counts[1::2]
    first[:] = raw[1::3]
    first <<= 12
    second[:] = raw[1::3][: len(second)] & 0xF0
    second <<= 8
    # Shifting back down from the top of the word extends the sign.
    counts >>= 4
    first |= raw[::3][: len(first)]
    second |= raw[2::3]
    return counts
