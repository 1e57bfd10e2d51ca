"""How a draft is read: the guesses, the user's corrections to them, and the open questions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from webapp.workplace.roster.models import Draft
from webapp.workplace.roster.reading import code_pages, headings, table, values
from webapp.workplace.roster.reading.dates import DateOrder
from webapp.workplace.roster.reading.headings import Column
from webapp.workplace.roster.reading.limits import HEAD_ROWS
from webapp.workplace.roster.reading.people import Person, Sheet
from webapp.workplace.roster.reading.values import NameOrder

EXAMPLES = 2


@dataclass(frozen=True)
class Question:
    name: str
    text: str
    options: dict[str, str]
    # The user's own answer, or else the one that the file proves.
    answer: str | None


class Preview:
    """`chosen` is what the preview's form posted. Whatever it lacks is guessed."""

    def __init__(self, draft: Draft, chosen: Mapping[str, Any]) -> None:
        content = bytes(draft.content)
        self.encoding = code_pages.encoding_of(content)
        self.encodings = code_pages.CODE_PAGES if self.encoding in code_pages.CODE_PAGES else {}
        if chosen.get("encoding") in self.encodings:
            self.encoding = chosen["encoding"]
        self._table = table.read(content, self.encoding)
        self.head = dict(islice(self._table.items(), HEAD_ROWS))
        rows = {str(number): number for number in (0, *self.head)}
        self.header_row = rows.get(chosen.get("header_row", ""), table.header_of(self._table))
        self._header = self._table.get(self.header_row, [])
        self._width = max(map(len, self._table.values()))
        # Choices made for another header, or for other letters, say nothing about this one.
        self._chosen = chosen if chosen.get("basis") == self.basis else {}
        guessed = {place: column for column, place in headings.mapping_of(self._header).items()}
        self._meanings = [
            self._chosen.get(f"column_{place}", guessed.get(place, ""))
            for place in range(self._width)
        ]
        self._mapping = {
            Column(meaning): place
            for place, meaning in enumerate(self._meanings)
            if meaning in Column.values
        }
        today = timezone.localdate(timezone=draft.site.zone)
        self._sheet = Sheet(self._table, self.header_row, self._mapping, today)

    @property
    def basis(self) -> str:
        return f"{self.encoding} {self.header_row}"

    def columns(self) -> list[dict[str, Any]]:
        below = [cells for number, cells in self._table.items() if number > self.header_row]
        columns = []
        for place, meaning in enumerate(self._meanings):
            cells = (row[place] for row in below if place < len(row) and row[place])
            examples = list(islice(cells, EXAMPLES))
            heading = "".join(self._header[place : place + 1])
            if heading or examples:
                heading = heading or _("Column %d") % (place + 1)
                columns.append(
                    {"place": place, "heading": heading, "examples": examples, "meaning": meaning}
                )
        return columns

    @cached_property
    def problems(self) -> list[str]:
        twice = [column for column in Column if self._meanings.count(column) > 1]
        problems = [_("“%s” is chosen for more than one column.") % each.label for each in twice]
        if Column.BADGE not in self._mapping:
            problems.append(_("Choose the column that holds the badge."))
        if not {Column.FULL_NAME, Column.FAMILY_NAME} & self._mapping.keys():
            problems.append(_("Choose the column that holds the family name or the full name."))
        if max(self._table) == self.header_row:
            problems.append(_("The file has no rows below the headings."))
        return problems

    @cached_property
    def questions(self) -> list[Question]:
        questions = []
        if doubtful := self._sheet.doubtful_date():
            text, readings = doubtful
            options = {
                order.value: f"{order.label}: {date_format(day, 'j F Y')}"
                for order, day in readings.items()
            }
            shown = self._sheet.date_order_shown()
            questions.append(self._ask("date_order", _("Which date is %s?") % text, options, shown))
        if name := self._sheet.doubtful_name():
            options = {order.value: values.split_name(name, order)[0] for order in NameOrder}
            text = _("Which is the family name in “%s”?") % name
            questions.append(self._ask("name_order", text, options, self._sheet.name_order_shown()))
        return questions

    def people(self) -> list[Person] | None:
        """Return None until every column that is needed is chosen and every question answered."""
        answers = {question.name: question.answer for question in self.questions}
        if self.problems or None in answers.values():
            return None
        dates, names = answers.get("date_order"), answers.get("name_order")
        return self._sheet.people(
            DateOrder(dates) if dates else None, NameOrder(names) if names else None
        )

    def _ask(self, name: str, text: str, options: dict[str, str], shown: str | None) -> Question:
        answer = self._chosen.get(name)
        return Question(name, text, options, answer if answer in options else shown)
