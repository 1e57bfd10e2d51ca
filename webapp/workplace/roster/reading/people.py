"""A table's rows as people, by the user's choices and, where there are none, by what it shows."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from webapp.people.patients.forms import EARLIEST_BIRTH
from webapp.people.patients.models import Patient
from webapp.workplace.roster.models import Employee
from webapp.workplace.roster.reading import dates, headings, values
from webapp.workplace.roster.reading.dates import DateOrder
from webapp.workplace.roster.reading.headings import Column
from webapp.workplace.roster.reading.table import Table
from webapp.workplace.roster.reading.values import NameOrder, RowError

_LONGEST: dict[str, int] = {
    each.name: each.max_length
    for each in (*Patient._meta.fields, *Employee._meta.fields)
    if each.max_length
}


@dataclass(frozen=True)
class Person:
    row: int
    # As the file has them, to tell a refused row by.
    badge: str
    name: str
    # By the names of the models' fields. An empty cell gives none, so it erases nothing.
    fields: dict[str, Any] = field(default_factory=dict)
    refusal: str = ""


class Sheet:
    """The rows below the header, under one mapping of the columns."""

    def __init__(
        self, table: Table, header_row: int, mapping: dict[Column, int], today: date
    ) -> None:
        self._header, self._mapping, self._today = table.get(header_row, []), mapping, today
        self._rows = {
            number: {
                column: cells[place]
                for column, place in mapping.items()
                if place < len(cells) and not values.is_nothing(cells[place])
            }
            for number, cells in table.items()
            # A printed list repeats its header on every page.
            if number > header_row and cells != self._header
        }
        self._dates = {text: dates.readings(text, today) for text in self._all(Column.BIRTH_DATE)}

    def doubtful_date(self) -> tuple[str, dict[DateOrder, date]] | None:
        """Return a date whose meaning depends on the order of day and month."""
        return next((each for each in self._dates.items() if len({*each[1].values()}) > 1), None)

    def date_order_shown(self) -> DateOrder | None:
        return dates.order_shown(self._dates.values())

    def doubtful_name(self) -> str | None:
        names = self._all(Column.FULL_NAME)
        return next((name for name in names if " " in name and "," not in name), None)

    def name_order_shown(self) -> NameOrder | None:
        place = self._mapping.get(Column.FULL_NAME, len(self._header))
        says_so = headings.plain("".join(self._header[place : place + 1])) in headings.FAMILY_FIRST
        return NameOrder.FAMILY_FIRST if says_so else None

    def people(self, date_order: DateOrder | None, name_order: NameOrder | None) -> list[Person]:
        names = (Column.FULL_NAME, Column.FAMILY_NAME, Column.GIVEN_NAME, Column.MIDDLE_NAME)
        people = []
        for number, cells in self._rows.items():
            name = " ".join(cells[column] for column in names if column in cells)
            shown = number, cells.get(Column.BADGE, ""), name
            try:
                fields = self._fields(cells, date_order, name_order or NameOrder.FAMILY_FIRST)
                people.append(Person(*shown, fields))
            except RowError as error:
                people.append(Person(*shown, refusal=str(error)))
        return people

    def _all(self, column: Column) -> list[str]:
        return [cells[column] for cells in self._rows.values() if column in cells]

    def _fields(
        self, cells: dict[Column, str], date_order: DateOrder | None, name_order: NameOrder
    ) -> dict[str, Any]:
        if any("\ufffd" in cell for cell in cells.values()):
            raise RowError(_("Some letters cannot be read in this encoding."))
        for cell in cells.values():
            values.refuse_spreadsheet_error(cell)
        family, given = values.split_name(cells.get(Column.FULL_NAME, ""), name_order)
        given = f"{cells.get(Column.GIVEN_NAME, given)} {cells.get(Column.MIDDLE_NAME, '')}"
        texts = {
            "badge": values.badge(cells.get(Column.BADGE, "")),
            "family_name": cells.get(Column.FAMILY_NAME, family),
            "given_name": given.strip(),
            "department": cells.get(Column.DEPARTMENT, ""),
            "job": cells.get(Column.JOB, ""),
        }
        if not texts["badge"]:
            raise RowError(_("There is no badge."))
        if not any(map(str.isalpha, texts["family_name"])):
            raise RowError(_("There is no family name."))
        for name, text in texts.items():
            if len(text) > _LONGEST[name]:
                message = _("%(column)s is longer than %(most)d characters.")
                raise RowError(message % {"column": Column(name).label, "most": _LONGEST[name]})
        fields: dict[str, Any] = {name: text for name, text in texts.items() if text}
        if Column.BIRTH_DATE in cells:
            fields["birth_date"] = self._birth_date(cells[Column.BIRTH_DATE], date_order)
        if Column.SEX in cells:
            fields["sex"] = values.sex(cells[Column.SEX])
        if Column.SCHEDULE in cells:
            fields["every_days"] = values.every_days(cells[Column.SCHEDULE])
        return fields

    def _birth_date(self, text: str, order: DateOrder | None) -> date:
        if not (readings := self._dates[text]):
            raise RowError(_("“%s” is not a date.") % text)
        if order and order not in readings:
            raise RowError(_("“%s” has day and month the other way round.") % text)
        born = readings[order or next(iter(readings))]
        if not EARLIEST_BIRTH <= born <= self._today:
            raise RowError(_("The date of birth “%s” is not between 1900 and today.") % text)
        return born
