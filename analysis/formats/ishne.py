"""Read an ISHNE Holter file, after Badilini (1998)."""

import struct
from binascii import crc_hqx
from pathlib import Path

import numpy as np

from analysis.formats import identity, limits, stored
from analysis.formats.given import Given
from analysis.recording import Channel, InputError, Person, Recording
from analysis.signals.leads import STANDARD_LEADS

HEADER_BYTES = 522
MAX_LEADS = 12
LEAD_FAULT = -32768
_LEADS = dict(enumerate(("X", "Y", "Z", *STANDARD_LEADS, "ES", "AS", "AI"), 2))


def read(path: Path, given: Given) -> Recording:
    content = path.read_bytes()
    checksum, announced, offset = struct.unpack_from("<H4xI4xi", content, 8)
    (count,), (stated_hz,) = _words(content, 156, 1), _words(content, 272, 1)
    if not (0 < count <= MAX_LEADS and HEADER_BYTES <= offset <= len(content)):
        raise InputError(f"The header of {path.name} is damaged, or the file is cut short.")
    # Writers differ on whether the checksum covers the comment that follows the header.
    if checksum not in (crc_hqx(content[10:end], 0xFFFF) for end in (HEADER_BYTES, offset)):
        stored.warn_of_checksum(given, "the header")
    held = (len(content) - offset) // (2 * count)
    # They also differ on whether the length counts one lead or all.
    if announced != held * count:
        stored.compare_length(given, held, announced)
    rate_hz = given.rate(float(stated_hz) if stated_hz > 0 else None)
    limits.check(held, count, rate_hz)
    table = np.frombuffer(content, "<i2", held * count, offset).reshape(held, count)
    channels: list[Channel] = []
    for code, step_nv in zip(_words(content, 158, count), _words(content, 206, count), strict=True):
        counts = table[:, len(channels)]
        samples = stored.scaled(counts, max(step_nv, 1))
        samples[counts == LEAD_FAULT] = np.nan
        name = _LEADS.get(code, f"ch{len(channels) + 1}")
        channels.append(given.channel(name, samples, rate_hz, "nV" if step_nv > 0 else ""))
    written = " ".join(_stated(content, position) for position in (138, 150))
    recorded_at = identity.start(given, written, "%d %m %Y %H %M %S", "%d %m %Y")
    return Recording(
        tuple(channels),
        format="ISHNE",
        recorded_at=recorded_at,
        device=identity.device(identity.text(content[232:272])),
        warnings=given.warnings,
        person=_person(content),
    )


def _words(content: bytes, position: int, count: int) -> tuple[int, ...]:
    return struct.unpack_from(f"<{count}h", content, position)


def _stated(content: bytes, position: int) -> str:
    """Return a date or a time of three words. Negative ones mean that it is not known."""
    words = _words(content, position, 3)
    return " ".join(map(str, words)) if min(words) >= 0 else ""


def _person(content: bytes) -> Person | None:
    return identity.person(
        identity.text(content[108:128]),
        identity.text(content[68:108]),
        identity.text(content[28:68]),
        identity.day(_stated(content, 132), "%d %m %Y"),
        {1: "male", 2: "female"}.get(_words(content, 128, 1)[0], ""),
    )
