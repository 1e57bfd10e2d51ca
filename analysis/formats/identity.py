"""Who was recorded, when and on what, from the fields that each format spells its own way."""

import re
from collections.abc import Sequence
from datetime import date, datetime

from analysis.formats.encoding import decode
from analysis.formats.given import Given
from analysis.options import OLDEST_YEARS
from analysis.recording import Person

_SEXES = {"f": "female", "female": "female", "m": "male", "male": "male", "o": "other"}
# What recorders and anonymisers write where they know nothing.
_BLANK = re.compile(r"[\W_]*|x|0+|n/?a|none|unknown|anonym\w*", re.IGNORECASE)
_COMPACT = re.compile(r"(\d{8})(\d{0,6})(?:\.\d*)?([-+]\d{4}|Z)?")
_AGE = re.compile(r">?\s*(\d{1,5}(?:\.\d+)?)\s*(?:([ymwdh])[a-z]*)?")
_IN_A_YEAR = {"y": 1, "m": 12, "w": 52.18, "d": 365.25, "h": 8766}
# PTB-XL and MIMIC write this, because so rare an age could identify someone.
AGE_OVER_89 = 300
# Earlier years, and 9999, stand for "unknown".
YEARS = range(1880, 2200)
MAX_FIELD_CHARACTERS = 200
INVALID_DATE = "The date in the header is not valid, and was left out."


def person(
    identifier: str = "",
    family_name: str = "",
    given_name: str = "",
    birth_date: date | None = None,
    sex: str = "",
    age_years: float | None = None,
) -> Person | None:
    """Return None where the file says nothing of the person."""
    found = Person(
        _stated(identifier),
        _stated(family_name),
        _stated(given_name),
        birth_date if birth_date and birth_date.year in YEARS else None,
        _SEXES.get(sex.strip().lower()),
        age_years,
    )
    return None if found == Person() else found


def age(written: str, unit: str = "") -> float | None:
    """Return years from "56", DICOM's "018M", or a number and its unit. Zero means unknown."""
    found = _AGE.fullmatch(f"{written} {unit}".strip().lower())
    if not found:
        return None
    years = float(found[1]) / _IN_A_YEAR[found[2] or "y"]
    if years == AGE_OVER_89:
        return 90.0
    return round(years, 3) if 0 < years <= OLDEST_YEARS else None


def device(maker: str, model: str = "") -> str | None:
    maker, model = _stated(maker) or "", _stated(model) or ""
    return _stated(model if maker.lower() in model.lower() else f"{maker} {model}")


def day(written: str, *layouts: str) -> date | None:
    moment = _parse(written, layouts)
    return moment.date() if moment else None


def start(given: Given, written: str, *layouts: str) -> datetime | None:
    """Return the time of the recording. One that is written but not valid is a warning."""
    moment = _parse(written, layouts)
    if moment is None and re.search("[1-9]", written):
        given.warn(INVALID_DATE)
    return moment


def compact_start(given: Given, written: str) -> datetime | None:
    """Read the YYYYMMDDHHMMSS.FFF+ZZZZ of DICOM and HL7, which may stop after any part."""
    if found := _COMPACT.fullmatch(written.strip()):
        written = f"{found[1]}T{found[2]:0<6}{found[3] or ''}"
    return start(given, written, "%Y%m%dT%H%M%S", "%Y%m%dT%H%M%S%z")


def text(field: bytes) -> str:
    """Return a binary header's string, which ends at its first zero byte."""
    # The space makes a last high byte count against UTF-8.
    return decode(field.partition(b"\0")[0] + b" ").strip()


def _parse(written: str, layouts: Sequence[str]) -> datetime | None:
    for layout in layouts:
        try:
            moment = datetime.strptime(written.strip(), layout)
        except ValueError:
            continue
        return moment if moment.year in YEARS else None
    return None


def _stated(field: str) -> str | None:
    printable = "".join(c if c.isprintable() else " " for c in field[:MAX_FIELD_CHARACTERS])
    field = " ".join(printable.split())
    return None if _BLANK.fullmatch(field) else field
