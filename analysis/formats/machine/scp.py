"""SCP-ECG's global measurements (section 7), and its statements in text (8) and in codes (11)."""

import struct
from collections.abc import Callable, Iterator

from analysis.formats import machine
from analysis.formats.encoding import decode
from analysis.formats.given import Given
from analysis.recording import Machine

MEASUREMENTS, TEXTS, CODES = 7, 8, 11
# The numbers of measured beats and of pacemaker spikes, then the mean RR and PP.
_COUNTS = struct.Struct("<BBHH")
# P's onset and end, the QRS's, and T's end, in ms; then the three axes.
_BEAT = struct.Struct("<5H3h")
_SPIKE_BYTES = 10
# The ventricular rate, the atrial rate and QTc, which older versions lack.
_RATES = struct.Struct("<3H")
# 29999 is "not computed", and the numbers just under it give other reasons.
FIRST_SPECIAL = 19_999
# Whether it is confirmed, the date and the time stand before the number of statements.
_STATEMENT_COUNT_AT = 8
_STATEMENT = struct.Struct("<xH")
# In section 11, a statement of this type only relates others by their numbers.
_LOGIC = b"\3"


def read(section: Callable[[int], bytes], given: Given) -> Machine | None:
    """`section` gives a section's body by its number, or nothing if the file lacks it."""

    def versions() -> machine.Versions:
        texts = [_text(body) for body in _statements(section(TEXTS), given)]
        coded = [body for body in _statements(section(CODES), given) if body[:1] != _LOGIC]
        return [texts, [_text(body[1:]) for body in coded]]

    return machine.gathered(given, versions, lambda: _values(section(MEASUREMENTS)))


def _text(body: bytes) -> str:
    # The space makes a last high byte count against UTF-8.
    return decode(b" ".join(filter(None, body.split(b"\0"))) + b" ")


def _statements(section: bytes, given: Given) -> Iterator[bytes]:
    position = _STATEMENT_COUNT_AT + 1
    for _ in range(section[_STATEMENT_COUNT_AT] if len(section) >= position else 0):
        if position + _STATEMENT.size > len(section):
            given.warn("Some of the machine's own statements are missing.")
            return
        (length,) = _STATEMENT.unpack_from(section, position)
        position += _STATEMENT.size + length
        yield section[position - length : position]


def _values(section: bytes) -> machine.Values:
    if not section:
        return {}
    beats, spikes, rr_ms, _ = _COUNTS.unpack_from(section)
    values: dict[str, float | None] = {"rr_ms": rr_ms}
    if beats:
        # The first is the dominant beat.
        p_on, _, qrs_on, qrs_end, t_end, *axes = _BEAT.unpack_from(section, _COUNTS.size)
        spans = {"pr_ms": (p_on, qrs_on), "qrs_ms": (qrs_on, qrs_end), "qt_ms": (qrs_on, t_end)}
        values |= {key: b - a for key, (a, b) in spans.items() if max(a, b) < FIRST_SPECIAL}
        values |= dict(zip(("p_axis_deg", "qrs_axis_deg", "t_axis_deg"), axes, strict=True))
    # A count of complexes follows the spikes, and then a byte for each.
    position = _COUNTS.size + beats * _BEAT.size + spikes * _SPIKE_BYTES
    position += 2 + int.from_bytes(section[position : position + 2], "little")
    if position + _RATES.size <= len(section):
        values["heart_rate_bpm"], _, values["qtc_ms"] = _RATES.unpack_from(section, position)
    return values
