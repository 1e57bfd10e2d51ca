"""An XLSX workbook as delimited text, with each cell as its sheet shows it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from webapp.workplace.roster.reading import headings
from webapp.workplace.roster.reading.limits import (
    HEAD_ROWS,
    MAX_COLUMNS,
    MAX_UNPACKED_MB,
    MB,
    FileError,
    check_shape,
)

ZIP_MARK, OLD_EXCEL_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Excel's last row. A damaged file may number one far beyond it.
LAST_ROW = 1_048_576


def as_text(content: bytes) -> tuple[bytes, list[str]]:
    """Return the sheet most like a roster, and the names of the sheets in use, that one first."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile stops at the declared size, so the limit holds against a lying header.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * MB:
                message = _("The workbook unpacks to more than %d MB. Save the roster alone.")
                raise FileError(message % MAX_UNPACKED_MB)
            # Parsing as far as the limit takes seconds, and counting rows with a value does not.
            for name in archive.namelist():
                if name.startswith("xl/worksheets/"):
                    rows = archive.read(name).split(b"</row>")
                    check_shape(sum(b"</v>" in row or b"</t>" in row for row in rows) - HEAD_ROWS)
        return _convert(content)
    except FileError:
        raise
    # openpyxl has no error of its own for damage: it raises whatever its parsers do.
    except Exception as error:
        raise FileError(_("This is not an XLSX workbook, or it is damaged.")) from error


def _convert(content: bytes) -> tuple[bytes, list[str]]:
    # It takes a fifth of a second to load, which every start of the server would pay.
    from openpyxl import load_workbook

    with (
        warnings.catch_warnings(action="ignore"),
        closing(load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as book,
    ):
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        heads = {sheet: list(islice(filter(None, _rows(sheet)), HEAD_ROWS)) for sheet in shown}
        used = [sheet for sheet in shown if heads[sheet]]
        if not used:
            raise FileError(_("The file is empty."))
        used.sort(key=lambda sheet: -max(map(headings.known_in, heads[sheet])))
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t")
        filled = 0
        for cells in _rows(used[0]):
            filled += bool(cells)
            check_shape(filled - HEAD_ROWS, len(cells))
            writer.writerow(cells)
        return text.getvalue().encode(), [sheet.title for sheet in used]


def _rows(sheet: Any) -> Iterator[list[str]]:
    # Some programs declare a wrong size, and openpyxl would stop at it.
    sheet.reset_dimensions()
    for row in islice(sheet.iter_rows(), LAST_ROW):
        cells = [_shown(cell) for cell in row[: MAX_COLUMNS + 1]]
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, int | float) and value == int(value):
        # A badge 0042 is often the number 42 in the format 0000.
        zeros = re.fullmatch("0+", cell.number_format or "")
        return str(int(value)).zfill(len(zeros[0]) if zeros else 0)
    return "" if value is None else " ".join(str(value).split())
