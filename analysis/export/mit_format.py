"""Write an annotation file in the MIT format, after PhysioNet's annot(5)."""

import struct
from collections.abc import Iterable
from typing import NamedTuple

CODES = {"N": 1, "V": 5, "S": 9, "/": 12, "Q": 13, "~": 14, '"': 22, "+": 28, "[": 32, "]": 33}
SKIP, SUB, AUX = 59, 61, 63
# An annotation is 16 bits: 6 of code, and 10 of samples since the last one.
INTERVAL_BITS = 10


class Annotation(NamedTuple):
    time_s: float
    symbol: str
    note: str = ""
    subtype: int = 0


def pack(annotations: Iterable[Annotation], rate_hz: float) -> bytes:
    # Without this note times would count frames, which are coarse when rates are mixed.
    parts = [_word(CODES['"'], 0), _note(f"## time resolution: {rate_hz:.12g}")]
    last = 0
    for time_s, symbol, note, subtype in sorted(annotations, key=lambda each: each.time_s):
        interval = max(round(time_s * rate_hz) - last, 0)
        last += interval
        if interval >> INTERVAL_BITS:
            parts += [_word(SKIP, 0), struct.pack("<HH", *divmod(interval, 2**16))]
            interval = 0
        parts.append(_word(CODES[symbol], interval))
        if subtype:
            parts.append(_word(SUB, subtype % 2**INTERVAL_BITS))
        if note:
            parts.append(_note(note))
    return b"".join([*parts, _word(0, 0)])


def _word(code: int, value: int) -> bytes:
    return struct.pack("<H", code << INTERVAL_BITS | value)


def _note(text: str) -> bytes:
    return _word(AUX, len(text)) + text.encode("ascii") + b"\0" * (len(text) % 2)
