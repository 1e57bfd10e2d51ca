"""Read SCP-ECG (EN 1064): the patient and the rhythm strip, which sections 1 to 6 hold."""

import struct
from functools import partial
from pathlib import Path

from analysis.formats import filters, limits, stored
from analysis.formats.given import Given
from analysis.formats.machine import scp as machine
from analysis.formats.scp import coding, sections, tags
from analysis.recording import InputError, Recording
from analysis.signals.arrays import Floats

PATIENT, TABLES, LEADS, BEATS, REFERENCE, RHYTHM = range(1, 7)
_SUBTRACTED = 0b1
# Both kinds of data open with nV a count, µs a sample, the order of differences, and a flag.
_DATA = struct.Struct("<HHBB")
_ADVICE = "Export the recording without compression, or as DICOM or EDF."
# Samples are stored plain, or as first or second differences.
MAX_DIFFERENCE_ORDER = 2


def read(path: Path, given: Given) -> Recording:
    content = path.read_bytes()
    parts = sections.split(content, given)
    if LEADS not in parts or RHYTHM not in parts:
        raise InputError(f"{path.name} holds no rhythm strip, or is cut short before it.")
    count, flags = parts[LEADS][:2]
    leads = [struct.unpack_from("<IIB", parts[LEADS], 2 + 9 * n) for n in range(count)]
    # Samples are numbered from 1, but some writers put 0 for the first.
    spans = [range(max(first, 1), last + 1) for first, last, _ in leads]
    step_nv, interval_us, _, bimodal = _DATA.unpack_from(parts[RHYTHM])
    if bimodal:
        raise InputError(
            f"{path.name} has bimodal compression, which thins out the T wave's samples, or a "
            f"coding of version 3. Phasecardio reads neither. {_ADVICE}"
        )
    rate_hz = given.rate(1e6 / interval_us if interval_us else None)
    tables = coding.tables(parts.get(TABLES))
    signals = _signals(parts[RHYTHM], tables, [len(span) for span in spans])
    for samples, span in zip(signals, spans, strict=True):
        stored.compare_length(given, len(samples), len(span))
    if flags & _SUBTRACTED:
        _add_reference_beats(signals, spans, parts, tables)
    first = min(span.start for span in spans)
    channels = []
    for number, (samples, span, lead) in enumerate(zip(signals, spans, leads, strict=True), 1):
        limits.check(span.start - first + len(samples), count, rate_hz)
        name = stored.LEAD_CODES.get(lead[2], f"ch{number}")
        aligned = stored.delayed(samples, span.start - first)
        channels.append(given.channel(name, aligned, rate_hz, "nV" if step_nv else ""))
    fields = tags.fields(parts.get(PATIENT, b""))
    recorded_at = tags.start(fields, given)
    return Recording(
        filters.declared(tuple(channels), tags.high_pass_hz(fields)),
        format="SCP-ECG",
        recorded_at=recorded_at,
        device=tags.device(fields),
        machine=machine.read(partial(sections.optional, content, given), given),
        warnings=given.warnings,
        person=tags.person(fields),
    )


def _signals(section: bytes, tables: list[coding.Table], lengths: list[int]) -> list[Floats]:
    """Return each lead of section 5 or 6, in nV."""
    step_nv, _, order, _ = _DATA.unpack_from(section)
    if order > MAX_DIFFERENCE_ORDER:
        raise InputError(f"The samples are stored as differences of an unknown kind. {_ADVICE}")
    sizes = struct.unpack_from(f"<{len(lengths)}H", section, _DATA.size)
    if tables:
        limits.check_coded(sum(min(n, 8 * size) for n, size in zip(lengths, sizes, strict=True)))
    position = _DATA.size + 2 * len(sizes)
    signals = []
    for size, length in zip(sizes, lengths, strict=True):
        values = coding.decode(section[position : position + size], tables, length)
        signals.append(stored.scaled(stored.from_differences(values, order), step_nv or 1))
        position += size
    return signals


def _add_reference_beats(
    signals: list[Floats], spans: list[range], parts: dict[int, bytes], tables: list[coding.Table]
) -> None:
    """Put back the typical beat, which the recorder took away from each beat of its kind."""
    if BEATS not in parts or REFERENCE not in parts:
        raise InputError("The reference beat that was subtracted from this recording is missing.")
    interval_us = _DATA.unpack_from(parts[REFERENCE])[1]
    if interval_us != _DATA.unpack_from(parts[RHYTHM])[1]:
        raise InputError(f"The reference beat and the rhythm differ in sampling rate. {_ADVICE}")
    length_ms, fiducial, count = struct.unpack_from("<HHH", parts[BEATS])
    lengths = [length_ms * 1000 // interval_us] * len(signals)
    references = _signals(parts[REFERENCE], tables, lengths)
    for kind, first, centre, last in struct.iter_unpack("<HIII", parts[BEATS][6 : 6 + 14 * count]):
        if kind or not last:
            continue
        # The number, in the rhythm, of the reference beat's first sample.
        origin = centre - fiducial + 1
        for samples, span, beat in zip(signals, spans, references, strict=True):
            start = max(first, origin, span.start)
            stop = min(last + 1, origin + len(beat), span.start + len(samples))
            if start < stop:
                piece = beat[start - origin : stop - origin]
                samples[start - span.start : stop - span.start] += piece
