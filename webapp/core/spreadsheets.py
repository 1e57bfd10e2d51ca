"""Tables as XLSX and CSV, in which text stays text."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import chain, islice

from django.http import HttpResponse
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

# A time is written as its own zone's clock shows it, since a spreadsheet knows no zones.
Value = str | int | float | date | datetime | None

CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}
ROWS_A_CHUNK = 500
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# What Excel would run, or turn into a number, a date or a truth value, on opening a CSV.
FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
NUMBER_LIKE = re.compile(rf"\d[\d .,:/e%-]*|{MONTH}[ /-]?\d+|\d+[ /-]?{MONTH}|true|false", re.I)
# Excel shows such a number as it is written, so it needs no guard.
PLAIN_NUMBER = re.compile(r"0|[1-9]\d{0,10}")


@dataclass(frozen=True)
class Sheet:
    title: str
    # Each column's heading, and its width in characters.
    columns: Sequence[tuple[str, int]]
    rows: Iterable[Sequence[Value]]


def download(sheet: Sheet, name: str, extension: str) -> HttpResponse:
    """The name stays in the browser's history and its downloads folder: it must name nobody."""
    content = as_xlsx(sheet) if extension == "xlsx" else as_csv(sheet)
    disposition = {"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    return HttpResponse(content, content_type=CONTENT_TYPES[extension], headers=disposition)


def as_xlsx(sheet: Sheet) -> bytes:
    book = Workbook(write_only=True)
    page = book.create_sheet(sheet.title)
    page.freeze_panes = "A2"
    for number, (_heading, width) in enumerate(sheet.columns, start=1):
        page.column_dimensions[get_column_letter(number)].width = width + 2

    def cell(value: Value) -> Cell:
        if isinstance(value, str):
            made = WriteOnlyCell(page, NOT_IN_XML.sub("\ufffd", value))
            # openpyxl takes "=…" for a formula. The format keeps it text when it is edited, too.
            made.data_type, made.number_format = "s", "@"
        elif isinstance(value, datetime):
            made = WriteOnlyCell(page, value.replace(tzinfo=None, microsecond=0))
            made.number_format = "yyyy-mm-dd hh:mm"
        else:
            made = WriteOnlyCell(page, value)  # type: ignore[arg-type]
        return made

    headings = [cell(heading) for heading, _width in sheet.columns]
    for heading in headings:
        heading.font = Font(bold=True)
    page.append(headings)
    for row in sheet.rows:
        page.append([None if value in (None, "") else cell(value) for value in row])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def csv_chunks(sheet: Sheet) -> Iterator[bytes]:
    # Without the byte-order mark Excel reads UTF-8 as the local code page.
    yield codecs.BOM_UTF8
    rows = chain([[heading for heading, _width in sheet.columns]], sheet.rows)
    while some := list(islice(rows, ROWS_A_CHUNK)):
        output = io.StringIO()
        # Quoted throughout, so that an Excel which splits at semicolons starts no cell in a text.
        csv.writer(output, quoting=csv.QUOTE_ALL).writerows(map(_csv_field, row) for row in some)
        yield output.getvalue().encode()


def as_csv(sheet: Sheet) -> bytes:
    return b"".join(csv_chunks(sheet))


def _csv_field(value: Value) -> Value:
    """A CSV has no types, and quotes do not stop Excel from guessing. An apostrophe does."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    if not isinstance(value, str) or PLAIN_NUMBER.fullmatch(value):
        return value
    return f"'{value}" if FORMULA.match(value) or NUMBER_LIKE.fullmatch(value) else value
