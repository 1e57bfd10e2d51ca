"""Read an XLSX workbook: its sheet of samples is saved as text, and read as any table is."""

import csv
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from analysis.formats import table
from analysis.formats.given import Given
from analysis.formats.table.dialect import kind_of
from analysis.recording import InputError, Recording

# Excel's own limit. A file may give a row any number, and openpyxl yields every row before it.
LAST_ROW = 1_048_576
# Room for twelve leads in every row. The parser takes minutes over more.
MAX_UNPACKED_BYTES = 600 * 1024**2
HEAD_ROWS = 200
# A sheet with fewer rows of numbers than this share of the fullest sheet's holds no samples.
MIN_SHEET_SHARE = 0.5


def read(path: Path, given: Given) -> Recording:
    with as_text(path, given) as text:
        return replace(table.read(text, given), format="XLSX")


@contextmanager
def as_text(path: Path, given: Given, rows: int = LAST_ROW) -> Iterator[Path]:
    """Yield a file with a line for each row, so that an error's line is the sheet's row."""
    with TemporaryDirectory(prefix="phasecardio-") as folder:
        text = Path(folder) / "sheet"
        _check(path)
        _convert(path, text, rows, given)
        yield text


def _check(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{path.name} is an office document, but not an XLSX workbook. "
                "Save the samples as XLSX or CSV."
            )
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path.name} unpacks to more than {MAX_UNPACKED_BYTES // 1024**2} MB. "
                "Save the samples as CSV."
            )


def _convert(path: Path, text: Path, rows: int, given: Given) -> None:
    from openpyxl import load_workbook

    # Given a path, openpyxl would go by its extension.
    with (
        path.open("rb") as file,
        warnings.catch_warnings(action="ignore"),
        closing(load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
        text.open("w", encoding="utf-8", newline="") as target,
    ):
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        counts = {sheet: _rows_with_numbers(sheet) for sheet in shown}
        most = max(counts.values(), default=0)
        if not most:
            raise InputError(f"The workbook {path.name} holds no table of ECG samples.")
        first, *others = (sheet for sheet in shown if counts[sheet] > MIN_SHEET_SHARE * most)
        if others:
            given.warn("Several sheets hold numbers. Only the first of them was read.")
        writer = csv.writer(target, delimiter="\t")
        writer.writerows(islice(_rows(first), rows))


def _rows_with_numbers(sheet: Any) -> int:
    return sum("number" in map(kind_of, cells) for cells in islice(_rows(sheet), HEAD_ROWS))


def _rows(sheet: Any) -> Iterator[list[str]]:
    # Some programs declare a wrong size, and openpyxl would stop at it.
    sheet.reset_dimensions()
    for row in sheet.iter_rows(values_only=True):
        yield [_cell(value) for value in row] if row != (None,) else []


def _cell(value: object) -> str:
    if isinstance(value, timedelta):
        value = (datetime.min + abs(value)).time()
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="milliseconds")
    return "" if value is None else " ".join(str(value).split())
