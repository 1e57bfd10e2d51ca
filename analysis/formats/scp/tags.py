"""Read section 1 of an SCP-ECG record: the patient, the machine and the time."""

import struct
from datetime import datetime, timedelta, timezone

from analysis.formats import filters, identity
from analysis.formats.given import Given
from analysis.recording import Person

FAMILY_NAME, GIVEN_NAME, IDENTIFIER, AGE, BIRTH_DATE, SEX = 0, 1, 2, 4, 5, 8
MACHINE, DATE, TIME, HIGH_PASS, ZONE, END = 14, 25, 26, 27, 34, 255
# No zone lies further from UTC. A larger value means that it is not known.
MAX_ZONE_MIN = 14 * 60
_MODEL = slice(8, 14)
_AGE_UNITS = {b"\1": "years", b"\2": "months", b"\3": "weeks", b"\4": "days", b"\5": "hours"}


def fields(section: bytes) -> dict[int, bytes]:
    found, position = {}, 0
    while position + 3 <= len(section) and section[position] != END:
        tag, length = struct.unpack_from("<BH", section, position)
        position += 3 + length
        found[tag] = section[position - length : position]
    return found


def person(fields: dict[int, bytes]) -> Person | None:
    return identity.person(
        identity.text(fields.get(IDENTIFIER, b"")),
        identity.text(fields.get(FAMILY_NAME, b"")),
        identity.text(fields.get(GIVEN_NAME, b"")),
        identity.day(_date(fields.get(BIRTH_DATE, b"")), "%Y %m %d"),
        {b"\1": "male", b"\2": "female"}.get(fields.get(SEX, b"")[:1], ""),
        _age(fields.get(AGE, b"")),
    )


def high_pass_hz(fields: dict[int, bytes]) -> float | None:
    hundredths = int.from_bytes(fields.get(HIGH_PASS, b"")[:2], "little")
    return filters.frequency_hz(hundredths, step_hz=0.01)


def device(fields: dict[int, bytes]) -> str | None:
    return identity.device(identity.text(fields.get(MACHINE, b"")[_MODEL]))


def start(fields: dict[int, bytes], given: Given) -> datetime | None:
    written = " ".join([_date(fields.get(DATE, b"")), *map(str, fields.get(TIME, b"")[:3])])
    moment = identity.start(given, written, "%Y %m %d %H %M %S", "%Y %m %d")
    minutes = int.from_bytes(fields.get(ZONE, b"\xff\x7f")[:2], "little", signed=True)
    if moment and abs(minutes) <= MAX_ZONE_MIN:
        return moment.replace(tzinfo=timezone(timedelta(minutes=minutes)))
    return moment


def _age(field: bytes) -> float | None:
    unit = _AGE_UNITS.get(field[2:3])
    return identity.age(str(int.from_bytes(field[:2], "little")), unit) if unit else None


def _date(field: bytes) -> str:
    return " ".join(map(str, struct.unpack_from("<HBB", field))) if len(field) >= 4 else ""
