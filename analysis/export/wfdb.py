"""Write a WFDB record, after PhysioNet's header(5) and signal(5)."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from analysis.export import scale
from analysis.export.beats import NO_BEATS, TYPICAL, Beats
from analysis.export.mit_format import Annotation, pack
from analysis.export.names import ascii_name, ascii_unit
from analysis.recording import Channel, InputError, Recording

# Rates in any ratio of whole numbers up to this can share a frame.
MAX_PER_FRAME = 1000
# What the WFDB library allows a description and a unit.
MAX_NAME_CHARACTERS, MAX_UNIT_CHARACTERS = 80, 20


def encode(recording: Recording, name: str, beats: Beats = NO_BEATS) -> dict[str, bytes]:
    """Return the record's files by their names."""
    channels = recording.channels
    per_frame = _samples_per_frame(channels)
    frames = max(math.ceil(len(c.samples) / n) for c, n in zip(channels, per_frame, strict=True))
    bits, scales = 16, [scale.fit(channel.samples, 16) for channel in channels]
    if not all(fitted.is_exact for fitted in scales):
        bits, scales = 24, [scale.fit(channel.samples, 24) for channel in channels]
    missing = -(2 ** (bits - 1))

    start = f" {recording.recorded_at:%H:%M:%S %d/%m/%Y}" if recording.recorded_at else ""
    lines = [f"{name} {len(channels)} {channels[0].rate_hz / per_frame[0]:.12g} {frames}{start}"]
    blocks = []
    for number, (channel, fitted, width) in enumerate(
        zip(channels, scales, per_frame, strict=True), 1
    ):
        counts = np.full(frames * width, missing, "<i4")
        counts[: len(channel.samples)] = fitted.counts(channel.samples, missing)
        checksum = (int(counts.sum(dtype=np.int64)) + 2**15) % 2**16 - 2**15
        lines.append(
            f"{name}.dat {bits}{f'x{width}' * (width > 1)} "
            f"{1 / fitted.step:.12g}({fitted.baseline})/{ascii_unit(channel, MAX_UNIT_CHARACTERS)} "
            f"{bits} 0 {counts[0]} {checksum} 0 {ascii_name(channel, number, MAX_NAME_CHARACTERS)}"
        )
        blocks.append(counts.view(np.uint8).reshape(-1, 4)[:, : bits // 8].reshape(frames, -1))
    files = {f"{name}.dat": np.hstack(blocks).tobytes()}
    if beats.marks:
        lines.append(f"# {name}.qrs: beats found by Phasecardio. N is typical, Q atypical.")
        marks = (
            Annotation(time_s, "N") if label == TYPICAL else Annotation(time_s, "Q", label)
            for time_s, label in beats.marks
        )
        # Not .atr, which stands for a reference that people have checked.
        files[f"{name}.qrs"] = pack(marks, max(channel.rate_hz for channel in channels))
    return {f"{name}.hea": "".join(f"{line}\n" for line in lines).encode("ascii")} | files


def _samples_per_frame(channels: Sequence[Channel]) -> list[int]:
    fastest_hz = max(channel.rate_hz for channel in channels)
    shares = [Fraction(c.rate_hz / fastest_hz).limit_denominator(MAX_PER_FRAME) for c in channels]
    most = math.lcm(*(share.denominator for share in shares))
    drifts = (
        abs(float(share) * fastest_hz - channel.rate_hz) * channel.duration_s
        for channel, share in zip(channels, shares, strict=True)
    )
    if most > MAX_PER_FRAME or not all(shares) or max(drifts) > scale.MAX_DRIFT_SAMPLES:
        raise InputError("WFDB cannot hold these sampling rates together. Export it as CSV.")
    return [int(share * most) for share in shares]
