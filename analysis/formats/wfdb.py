"""Read a WFDB record: a text header, and the signal files that it names."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from analysis.formats import identity, limits, stored, wfdb_header, wfdb_samples, wfdb_segments
from analysis.formats.encoding import decode
from analysis.formats.given import Given
from analysis.formats.wfdb_header import Header, Signal, comment
from analysis.recording import Channel, InputError, Recording
from analysis.signals.arrays import Floats, Indices

# The packed formats pad their last group, of at most three samples.
MAX_PADDING_FRAMES = 2


def read(path: Path, beside: list[Path], given: Given) -> Recording:
    """Read the record. Its signal files are looked for among `beside` and nowhere else."""
    header = _header(path)
    rate_hz = given.rate(header.rate_hz)

    def segment(name: str) -> tuple[Channel, ...]:
        part = _header(_companion(f"{name}.hea", path, beside))
        if part.segments:
            raise InputError(f"Segment {name} has segments of its own, which WFDB does not allow.")
        return _channels(part, part.rate_hz or rate_hz, path, beside, given)

    if header.segments:
        channels = wfdb_segments.join(header, rate_hz, segment, given)
    else:
        channels = _channels(header, rate_hz, path, beside, given)
    try:
        recorded_at = wfdb_header.recorded_at(header)
    except ValueError:
        recorded_at = None
        given.warn(identity.INVALID_DATE)
    return Recording(
        channels,
        format="WFDB",
        recorded_at=recorded_at,
        device=identity.device(comment(header, "device|recorder")),
        warnings=given.warnings,
        person=identity.person(
            comment(header, "(?:patient|subject)[ _]?id"),
            comment(header, "(?:patient[ _]?)?name"),
            birth_date=identity.day(comment(header, "birth[ _]?date|date of birth"), "%Y-%m-%d"),
            sex=comment(header, "sex|gender"),
            age_years=identity.age(comment(header, "age")),
        ),
    )


def _header(path: Path) -> Header:
    limits.check_size(path, wfdb_header.MAX_BYTES)
    return wfdb_header.parse(decode(path.read_bytes()))


def _channels(
    header: Header, rate_hz: float, path: Path, beside: list[Path], given: Given
) -> tuple[Channel, ...]:
    limits.check(0, len(header.signals), rate_hz)
    # Format 0 marks a signal that was not stored.
    kept = [signal for signal in header.signals if signal.format]
    files = [
        (_companion(name, path, beside), list(signals))
        for name, signals in groupby(kept, key=lambda signal: signal.file)
    ]
    for file, _ in files:
        limits.check_size(file)
    held = [wfdb_samples.count(file, signals[0]) for file, signals in files]
    limits.check(sum(held), 1)
    for samples, (_, signals) in zip(held, files, strict=True):
        limits.check(samples / sum(signal.per_frame for signal in signals), 1, rate_hz)
    return tuple(
        given.channel(
            signal.name,
            _physical(counts, signal),
            rate_hz * signal.per_frame,
            signal.unit if signal.gain else "",
        )
        for file, signals in files
        for signal, counts in _counts(file, signals, header.frames, given)
    )


def _companion(named: str, header: Path, beside: list[Path]) -> Path:
    name = re.split(r"[/\\]", named)[-1]
    # Old discs have their names in capitals.
    matches = [path for path in beside if path.name == name]
    matches = matches or [path for path in beside if path.name.lower() == name.lower()]
    if not matches:
        part = "segment" if name.endswith(".hea") else "signal file"
        raise InputError(
            f"The {part} {name} is missing. {header.name} is only the header of a WFDB "
            "record: choose all its files together, or a zip of them."
        )
    if len(set(matches)) > 1:
        raise InputError(f"More than one file is named {name}. Choose one record at a time.")
    return matches[0]


def _counts(
    file: Path, signals: list[Signal], frames: int | None, given: Given
) -> Iterator[tuple[Signal, Indices]]:
    if len({signal.format for signal in signals}) > 1:
        raise InputError(f"The header gives {file.name} more than one sample format.")
    counts = wfdb_samples.load(file, signals[0])
    width = sum(signal.per_frame for signal in signals)
    held = len(counts) // width
    if not held:
        raise InputError(f"The signal file {file.name} holds no samples.")
    if frames and held < frames:
        given.warn(
            f"{file.name} is cut short: it holds {held:,} of the {frames:,} samples "
            "that the header announces."
        )
    # Skewed signals run past the end.
    elif frames and held > frames + MAX_PADDING_FRAMES + max(signal.skew for signal in signals):
        given.warn(f"{file.name} is longer than its header says; the excess was left out.")
    table = counts[: held * width].reshape(held, width)
    column = 0
    for signal in signals:
        own = table[:, column : column + signal.per_frame]
        column += signal.per_frame
        if signal.format == wfdb_samples.DIFFERENCES:
            own = own.cumsum(dtype=np.int32).reshape(own.shape) + signal.first
        whole = frames is not None and held >= frames
        # Writers that compute no checksum put a zero.
        if whole and signal.checksum and (int(own[:frames].sum()) - signal.checksum) % 2**16:
            stored.warn_of_checksum(given, signal.name)
        yield signal, own[signal.skew :][:frames]


def _physical(counts: Indices, signal: Signal) -> Floats:
    samples = counts.astype(np.float32)
    if signal.format != wfdb_samples.DIFFERENCES:
        samples[counts == -(2 ** (wfdb_samples.BITS[signal.format] - 1))] = np.nan
    samples -= signal.baseline
    samples /= signal.gain or 1
    return samples.ravel()
