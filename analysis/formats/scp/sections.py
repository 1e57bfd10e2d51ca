"""Split an SCP-ECG record into its sections, and check them."""

import struct
from binascii import crc_hqx
from contextlib import suppress

from analysis.formats import stored
from analysis.formats.given import Given
from analysis.recording import InputError

RECORD_HEADER_BYTES = 6
# A checksum, the section's number, its length, two versions and six spare bytes.
_HEADER = struct.Struct("<HHI8x")
# A section's number, its length, and the number of its first byte, counted from 1.
_POINTER = struct.Struct("<HII")
USED_SECTIONS = range(1, 7)


def split(content: bytes, given: Given) -> dict[int, bytes]:
    """Return the body of each section that is used, by its number."""
    parts = {
        number: _body(content, start, number, given)
        for number, start in _starts(content, given).items()
        if number in USED_SECTIONS and 0 <= start <= len(content) - _HEADER.size
    }
    checksum, length = struct.unpack_from("<HI", content)
    if length > len(content):
        given.warn(f"The file is cut short: it holds {len(content):,} of its {length:,} bytes.")
    elif checksum != crc_hqx(content[2:length], 0xFFFF):
        stored.warn_of_checksum(given, "the record")
    return parts


def optional(content: bytes, given: Given, number: int) -> bytes:
    """Return the body of a section that the signal does not need; nothing if it is lost."""
    if (start := _starts(content, given).get(number)) is None:
        return b""
    if 0 <= start <= len(content) - _HEADER.size:
        with suppress(InputError):
            return _body(content, start, number, given)
    given.warn(f"Section {number}, a part of the machine's own report, is missing.")
    return b""


def _starts(content: bytes, given: Given) -> dict[int, int]:
    pointers = _body(content, RECORD_HEADER_BYTES, 0, given)
    whole = pointers[: len(pointers) // _POINTER.size * _POINTER.size]
    return {
        number: first - 1
        for number, length, first in _POINTER.iter_unpack(whole)
        if length > _HEADER.size
    }


def _body(content: bytes, start: int, number: int, given: Given) -> bytes:
    checksum, found, length = _HEADER.unpack_from(content, start)
    if found != number:
        raise InputError(
            "This SCP-ECG file does not follow the standard, or is damaged: its sections are not "
            "where it says. Export the recording as EDF or CSV with the recorder's own program."
        )
    if checksum != crc_hqx(content[start + 2 : start + length], 0xFFFF):
        stored.warn_of_checksum(given, f"section {number}")
    return content[start + _HEADER.size : start + length]
