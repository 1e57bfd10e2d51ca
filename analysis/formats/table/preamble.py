"""Read the "key, value" lines that some exports put above their samples."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from analysis.formats.given import known_unit
from analysis.formats.table.dates import DATE, moment_of
from analysis.formats.table.identity import person_of
from analysis.recording import Person
from analysis.signals.leads import standard_lead

_RATE = (
    r"(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|fs|messrate|abtastrate|frecuencia de muestreo)"
    r"(?:\s*[(\[]hz[)\]])?"
)
_RECORDED = r"record(?:ed|ing) (?:date|time|at)|created(?: time| at)?|start(?: time)?"
_ANY_KEY = r"[^,;\t]+?"
_WORDS = r"[^\d,;\t]+?"
# A spreadsheet may save a date as its count of days, from an origin that the file does not give.
_DAY_NUMBER = r"[34]\d{4}([.,]\d+)?$"
_SEPARATOR = r"""["']?\s*[,;:=\t][\s"']*"""
# No ECG is sampled more slowly: "1,000 Hz" is a thousand, or a mistake. Either way, ask.
MIN_STATED_RATE_HZ = 20


@dataclass
class Preamble:
    rate_hz: float | None = None
    unit: str = ""
    lead: str = ""
    recorded_at: datetime | None = None
    # A line gives the time of recording, but not so that it can be read.
    has_unclear_date: bool = False
    device: str | None = None
    person: Person | None = None
    # The lines that stated one of these, and so are no header.
    lines: set[str] = field(default_factory=set)


def parse_preamble(lines: list[str]) -> Preamble:
    found = _apple_watch(lines) or _person_and_device(lines[:-1])
    for line in lines:
        if rate_hz := _rate_hz(_value(_RATE, line)):
            found.rate_hz = rate_hz
        elif known_unit(unit := _value("units?|einheit|unidad|unité", line)):
            found.unit = unit
        elif re.fullmatch(r"(\w+ )?\w+", lead := _value("lead|ableitung|derivación", line)):
            found.lead = standard_lead(lead) or lead
        elif moment := moment_of(_value(_RECORDED, line)):
            found.recorded_at = moment
        elif re.match(rf"{DATE}|{_DAY_NUMBER}", _value(_RECORDED, line)):
            found.has_unclear_date = True
        elif not re.match(DATE, _value(_WORDS, line)):
            continue
        found.lines.add(line)
    return found


def _apple_watch(lines: list[str]) -> Preamble | None:
    """Read an Apple Watch's export by its values and their order, which every language shares."""
    values = [_value(_ANY_KEY, line) for line in lines]
    model = next((value for value in values if re.fullmatch(r"Watch\d+[,.]\d+", value)), None)
    if model is None:
        return None
    # A norm never mixes models, so a spreadsheet's decimal point must not make a new one.
    found = Preamble(device=f"Apple {model.replace('.', ',')}")
    for line, value in list(zip(lines, values, strict=True))[values.index(model) :]:
        if number := re.fullmatch(r"(\d{3}(?:[.,]\d+)?)\s*[^\W\d]+\.?", value):
            found.rate_hz = found.rate_hz or _rate_hz(number[1])
        elif known_unit(value):
            found.unit = value
        elif re.search(r"(?<![A-Za-z])[IⅠ](?![A-Za-z])", value):
            found.lead = "I"
        elif value != model:
            continue
        found.lines.add(line)
    moments = [moment_of(value) for value in values]
    found.recorded_at = next(filter(None, moments), None)
    if len(moments) > 2 and moments[2]:
        found.person = person_of("", *values[:2])
    else:
        found.person = _person_and_device(lines).person
    return found


def _person_and_device(lines: list[str]) -> Preamble:
    """Read the person and the device, from lines that are not the header."""

    def first(key: str) -> str:
        return next(filter(None, (_value(key, line) for line in lines)), "")

    born = first("date of birth|birth ?date|birthday|dob")
    # With no date of birth beside it, a bare "Name" may be that of a signal or a study.
    name = first("patient[ _]name|name" if born else "patient[ _]name")
    return Preamble(
        device=first("device") or None, person=person_of(first("patient[ _]id"), name, born)
    )


def _value(key: str, line: str) -> str:
    found = re.match(rf"""[#%\s"']*(?:{key}){_SEPARATOR}(.*)""", line, re.IGNORECASE)
    return found[1].strip("\"',; \t") if found else ""


def _rate_hz(value: str) -> float | None:
    found = re.fullmatch(
        r"(\d{1,6}(?:[.,]\d+)?)\s*(?:hz|hertz|hercios|гц|sps)?", value, re.IGNORECASE
    )
    rate_hz = float(found[1].replace(",", ".")) if found else 0
    return rate_hz if rate_hz >= MIN_STATED_RATE_HZ else None
