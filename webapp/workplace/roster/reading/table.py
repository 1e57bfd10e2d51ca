"""Delimited text as rows of tidy cells."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _

from analysis.formats.table.dialect import Dialect
from webapp.workplace.roster.reading import headings
from webapp.workplace.roster.reading.limits import HEAD_ROWS, FileError, check_shape

# The rows that hold anything, by the number that a spreadsheet shows beside them.
Table = dict[int, list[str]]

_DIALECTS = [Dialect(delimiter, quote) for quote in "\"'" for delimiter in ";\t,|"]
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# What a terminal colours text with. Only its first character is invisible.
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
# The ways in which people keep a spreadsheet from turning 0042 into 42.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(\d+)""")


def read(content: bytes, encoding: str) -> Table:
    text = content.decode(encoding, "replace")
    if "\0" in text.rstrip("\0"):
        message = _("This is not a table, or it is damaged. Line %d holds a zero byte.")
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FileError(f"{message % line} {_('Save it as CSV or XLSX.')}")
    # Excel's hint at the separator is no row.
    text = re.sub(r'\A"?sep=."?\s*?[\r\n]+', "", text)
    dialect = max(_DIALECTS, key=lambda each: _fit(text, each))
    table: Table = {}
    for number, cells in _rows(text, dialect):
        table[number] = cells
        check_shape(len(table) - HEAD_ROWS, len(cells))
    if not table:
        raise FileError(_("The file is empty."))
    header = header_of(table)
    check_shape(sum(number > header for number in table))
    return table


def header_of(table: Table) -> int:
    """Return the number of the row that names the columns, or 0 if there is none."""
    head = dict(islice(table.items(), HEAD_ROWS))
    best = max(head, key=lambda number: headings.known_in(head[number]))
    if headings.known_in(head[best]) > 1:
        return best
    # In an unknown language: the first full row, unless it already holds a number or a date.
    filled = {number: sum(map(bool, cells)) for number, cells in head.items()}
    first = next(number for number in head if filled[number] > max(filled.values()) / 2)
    return 0 if any(re.search(r"\d\d", cell) for cell in head[first]) else first


def _fit(text: str, dialect: Dialect) -> tuple[int, int]:
    """The right dialect shows the most known headings, and then the most rows of one width."""
    head: list[list[str]] = []
    with suppress(FileError):
        head.extend(cells for _number, cells in islice(_rows(text, dialect), HEAD_ROWS))
    known = max(map(headings.known_in, head), default=0)
    widths = Counter(len(cells) for cells in head if len(cells) > 1)
    if dialect.quote == "'":
        # Names hold apostrophes, so they are quotes only where they enclose the first cell.
        return (known, len(head) + 1) if re.match(r"\s*'.*'\s*[;\t,|]", text[:500]) else (-1, 0)
    return known, max(widths.values(), default=0)


def _rows(text: str, dialect: Dialect) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(
        lines, delimiter=dialect.delimiter, quotechar=dialect.quote, skipinitialspace=True
    )
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            # A quote that is never closed would swallow the people below it.
            if any("\n" in cell and cell.count(dialect.delimiter) >= len(row) > 0 for cell in row):
                raise FileError(_("Row %d opens a quotation mark and does not close it.") % number)
            cells = [_tidy(cell) for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells
    except csv.Error as error:
        message = _("Row %d opens a quotation mark and does not close it.")
        raise FileError(message % (number + 1)) from error


def _tidy(cell: str) -> str:
    cell = _INVISIBLE.sub("", _COLOUR_CODE.sub("", cell))
    cell = " ".join(unicodedata.normalize("NFC", cell).split())
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return kept[1] or kept[2] or "" if kept else cell
