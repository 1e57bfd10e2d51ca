"""Dates of birth, however they are spelled."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import cache

from django.db.models import TextChoices
from django.utils import dates, translation
from django.utils.translation import gettext_lazy as _

from webapp.people.patients.names import fold

_LANGUAGES = ("en", "uk", "ru", "de", "fr", "es", "it", "pt", "pl", "cs", "nl", "tr")
_TIME = re.compile(r"[T\s,]+\d\d?:\d\d.*")
# A spreadsheet counts days from here, and shows the count when a cell loses its format.
_SERIAL_ORIGIN = date(1899, 12, 30)


class DateOrder(TextChoices):
    DAY_FIRST = "day", _("Day first")
    MONTH_FIRST = "month", _("Month first")


def readings(text: str, today: date) -> dict[DateOrder, date]:
    """Return what the text means in each order that gives a date."""
    text = _TIME.sub("", text[:60])
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return dict.fromkeys(DateOrder, _SERIAL_ORIGIN + timedelta(int(text[:5])))
    if re.fullmatch(r"(19|20)\d\d(0\d|1[012])\d\d", text):
        text = f"{text[:4]} {text[4:6]} {text[6:]}"
    elif re.fullmatch(r"\d{8}", text):
        text = f"{text[:2]} {text[2:4]} {text[4:]}"
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 2 and (month := _month_in(text)):
        # Only an unmistakable year may come first.
        day, year = numbers if len(numbers[0]) < 4 else numbers[::-1]
        orders = dict.fromkeys(DateOrder, (year, str(month), day))
    elif len(numbers) != 3:
        return {}
    elif len(numbers[0]) == 4:
        orders = dict.fromkeys(DateOrder, (numbers[0], numbers[1], numbers[2]))
    else:
        first, second, year = numbers
        orders = {
            DateOrder.DAY_FIRST: (year, second, first),
            DateOrder.MONTH_FIRST: (year, first, second),
        }
    found = {}
    for order, (year, month_number, day) in orders.items():
        with suppress(ValueError, OverflowError):
            found[order] = date(_full_year(year, today), int(month_number), int(day))
    return found


def order_shown(all_readings: Iterable[dict[DateOrder, date]]) -> DateOrder | None:
    """Return the order that dates such as 25.03.1980 prove, unless others contradict it."""
    proved = {next(iter(each)) for each in all_readings if len(each) == 1}
    return proved.pop() if len(proved) == 1 else None


def _full_year(digits: str, today: date) -> int:
    """Two digits mean the latest such year that has begun."""
    return today.year - (today.year - int(digits)) % 100 if len(digits) == 2 else int(digits)


def _month_in(text: str) -> int | None:
    # The month follows the weekday, and "mar" is a Tuesday in Spanish.
    words = reversed(re.findall(r"[^\W\d]{3,}", fold(text)))
    return next(filter(None, map(_months().get, words)), None)


@cache
def _months() -> dict[str, int]:
    """Django's translations name the months. Any start that fits only one month stands for it."""
    fits: dict[str, set[int]] = {}
    for language in _LANGUAGES:
        with translation.override(language):
            for number, name in (*dates.MONTHS.items(), *dates.MONTHS_ALT.items()):
                word = fold(str(name))
                for length in range(3, len(word) + 1):
                    fits.setdefault(word[:length], set()).add(number)
    fits["mrz"] = {3}
    return {start: min(numbers) for start, numbers in fits.items() if len(numbers) == 1}
