"""Read dates as people and spreadsheets write them, but none that has two readings."""

import re
from contextlib import suppress
from datetime import date, datetime, time

# How each month's name starts in English, German, French, Spanish, Italian, Portuguese, Dutch,
# Russian and Ukrainian.
_MONTHS = (
    "jan|jän|ene|gen|янв|січ",
    "fe[bv]|fév|фев|лют",
    "mar|mär|mrt|maa|мар|бер",
    "a[pvb]r|апр|кві",
    "ma[yig]|mei|ма[йя]|тра",
    "jun|juin|giu|июн|чер",
    "jul|juil|lug|июл|лип",
    "aug|aoû|ago|авг|сер",
    "se[pt]|сен|вер",
    "o[ckut]t|окт|жов",
    "nov|ноя|лис",
    "de[cz]|déc|dic|дек|гру",
)
_MONTH = r"[^\W\d]{3,9}\.?"
DATE = (
    rf"\d{{1,4}}[-./]\d\d?[-./]\d{{1,4}}|\d\d?\.?[ -]{_MONTH}[ -]\d{{2,4}}|{_MONTH} \d\d?,? \d{{4}}"
)
_TIME = r"(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?)\s*([AP]M)?\s*(Z|UTC|[-+]\d\d:?\d\d)?"
UNCLEAR_DATE = (
    "The file's date and time are incomplete or could be read in two ways, so they were not "
    "used. Write them as 2024-03-09 14:05."
)
# This also refuses a year of two digits, whose century is unknown.
MIN_YEAR = 1900


def date_of(text: str) -> date | None:
    """Return no date for one that could be read two ways, as 01/02/1990 can."""
    numbers = [int(number) for number in re.findall(r"\d{1,4}", text)]
    named = [n for n, starts in enumerate(_MONTHS, 1) if re.search(rf"\b({starts})", text.lower())]
    if len(numbers) == 2 and len(named) == 1:
        (day, year), month = sorted(numbers), named[0]
    elif len(numbers) != 3:
        return None
    elif numbers[0] > 31:
        year, month, day = numbers
    elif "." in text or numbers[0] > 12 or numbers[0] == numbers[1]:
        day, month, year = numbers
    elif numbers[1] > 12:
        month, day, year = numbers
    else:
        return None
    try:
        return date(year, month, day) if MIN_YEAR <= year <= date.today().year else None
    except ValueError:
        return None


def moment_of(text: str) -> datetime | None:
    """Return a date with its time of day; naive unless the text gives its offset."""
    with suppress(ValueError):
        if re.match(r"\d{4}-\d\d-\d\d[T ]\d", text):
            return datetime.fromisoformat(re.sub(r" (?=[-+]\d)", "", text))
    found = re.fullmatch(rf"({DATE})[T ,]+{_TIME}", text.upper())
    if not found or not (day := date_of(found[1])):
        return None
    hours, rest, half, zone = found.groups("")[1:]
    hour = int(hours) % 12 + 12 * (half == "PM") if half else int(hours)
    with suppress(ValueError):
        of_day = time.fromisoformat(f"{hour:02}{rest}{zone.replace('UTC', 'Z')}")
        return datetime.combine(day, of_day)
    return None
