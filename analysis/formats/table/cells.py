"""Turn the rows of a table into columns of numbers, a part at a time to keep memory low."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from analysis.formats.given import Given
from analysis.formats.table.dates import UNCLEAR_DATE
from analysis.formats.table.dialect import MISSING, ONE_COLUMN
from analysis.formats.table.headings import Heading, Role
from analysis.formats.table.layout import MAX_QUOTED_CHARACTERS, Layout
from analysis.formats.table.moments import Moments
from analysis.formats.table.start import NO_TABLE
from analysis.recording import InputError
from analysis.signals.arrays import Floats, Mask

ROWS_AT_A_TIME = 500_000
# Lines at the end that hold words, such as a total or "End of data".
MAX_FOOTER_LINES = 3
# No recorder means a larger value, and scaling it could overflow single precision.
MAX_MAGNITUDE = 1e30
# Misread thousands (1.002) lie below this, while the whole numbers beside them (998) reach it.
MAX_THOUSANDS = 100


@dataclass(frozen=True, eq=False)
class Cells:
    # By their place in the table. Those that hold neither samples nor times are left out.
    columns: dict[int, Floats]
    empty_rows: Mask
    recorded_at: datetime | None

    def filled(self) -> list[Floats]:
        """Return the columns without the empty rows."""
        rows = ~self.empty_rows if self.empty_rows.any() else slice(None)
        return [values[rows] for values in self.columns.values()]


def read_cells(path: Path, layout: Layout, given: Given) -> Cells:
    headings = dict(enumerate(layout.headings))
    parts: dict[int, list[Floats]] = {
        index: [] for index, heading in headings.items() if heading.role is not Role.OTHER
    }
    moments = {index: Moments() for index in layout.moments}
    empty: list[Mask] = []
    # The first few cells that hold neither a number nor a sign for "missing", by row.
    unread: dict[int, str] = {}
    for rows in _parts(path, layout):
        empty.append(rows.isna().all(axis=1).to_numpy())
        for index, values in parts.items():
            column = rows[index]
            numbers = moments[index].seconds(column) if index in moments else None
            values.append(_numbers(column, layout.decimal) if numbers is None else numbers)
            words = column[np.isnan(values[-1]) & column.notna()].astype(str).str.strip()
            words = words[~words.str.fullmatch(MISSING.pattern, case=False)]
            unread.update(words.head(MAX_FOOTER_LINES + 1).items())
    if not empty:
        raise InputError(NO_TABLE)
    empty_rows = np.concatenate(empty)
    end = _end_of_samples(empty_rows, unread, layout, given)
    columns = {index: np.concatenate(parts.pop(index))[:end] for index in list(parts)}
    for index, column in columns.items():
        _refuse_thousands(headings[index], column)
    recorded_at = next((found.start for found in moments.values() if found.start), None)
    is_unclear = layout.has_unclear_date or any(m.has_unclear_date for m in moments.values())
    if is_unclear and not (recorded_at or layout.recorded_at):
        given.warn(UNCLEAR_DATE)
    return Cells(columns, empty_rows[:end], recorded_at)


def _parts(path: Path, layout: Layout) -> Iterator[pd.DataFrame]:
    width = len(layout.headings)
    with path.open(encoding=layout.encoding, errors="replace") as file:
        for _ in range(layout.lines_above):
            file.readline()
        text: TextIO = file
        dialect = layout.dialect
        if layout.sideways:
            separator = r"\s+" if dialect.delimiter == " " else re.escape(dialect.delimiter)
            text, dialect = io.StringIO(re.sub(separator, "\n", file.read().strip())), ONE_COLUMN
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.ParserWarning)
                for rows in pd.read_csv(
                    text,
                    sep=r"\s+" if dialect.delimiter == " " else dialect.delimiter,
                    quotechar=dialect.quote,
                    # In a lone column, only its quotes tell an empty cell from an empty row.
                    quoting=csv.QUOTE_NONE if dialect is ONE_COLUMN else csv.QUOTE_MINIMAL,
                    decimal=layout.decimal,
                    # One column more than there should be, to notice rows that ran together.
                    names=range(width + 1),
                    index_col=False,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    keep_default_na=False,
                    # Samsung ends its one column with a lone comma.
                    na_values=["", ","],
                    low_memory=False,
                    chunksize=ROWS_AT_A_TIME,
                ):
                    if (row := rows[width].first_valid_index()) is not None:
                        raise InputError(f"Line {_line(row, layout)} has too many cells.")
                    yield rows
        except pd.errors.ParserError as error:
            found = re.search(r"fields in line (\d+)", str(error))
            raise InputError(
                f"Line {_line(int(found[1]) - 1, layout)} has too many cells."
                if found
                else "The table is damaged: a quotation mark is not closed, or its rows differ."
            ) from error


def _line(row: int, layout: Layout) -> int:
    return layout.lines_above + 1 + (0 if layout.sideways else row)


def _numbers(column: pd.Series, decimal: str) -> Floats:
    if not pd.api.types.is_numeric_dtype(column):
        text = column.astype(str).str.normalize("NFKC").str.strip(' \t"').str.replace("−", "-")
        other = "," if decimal == "." else "."
        grouped = text.str.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{other}'’ ]\d{{3}})+(\D\d*)?")
        text = text.mask(grouped, text.str.replace(f"[{other}'’ ]", "", regex=True))
        column = pd.to_numeric(text.str.replace(decimal, "."), errors="coerce")
    numbers: Floats = column.to_numpy(np.float64, na_value=np.nan, copy=True)
    numbers[np.abs(numbers) > MAX_MAGNITUDE] = np.nan
    return numbers


def _end_of_samples(empty_rows: Mask, unread: dict[int, str], layout: Layout, given: Given) -> int:
    """Return the row after the last sample. Words may follow the samples, not stand among them."""
    last_rows = np.flatnonzero(~empty_rows)[-MAX_FOOTER_LINES - 1 :].tolist()
    if not last_rows:
        raise InputError(NO_TABLE)
    while len(last_rows) > 1 and unread.pop(last_rows[-1], None) is not None:
        last_rows.pop()
        given.warn("Text below the last sample was left out.")
    if unread:
        row = min(unread)
        raise InputError(
            f'Line {_line(row, layout)} holds "{unread[row][:MAX_QUOTED_CHARACTERS]}" where a '
            "number or a time should be. Correct that cell, or empty it to mark a gap."
        )
    return int(last_rows[-1]) + 1


def _refuse_thousands(heading: Heading, values: Floats) -> None:
    """Refuse a column such as 998, 999, 1,002, whose separator was taken for a decimal mark."""
    sizes = np.abs(values[:ROWS_AT_A_TIME])
    fractions = sizes[sizes % 1 > 0]
    if len(fractions) and (
        fractions.min() > 1 and fractions.max() < MAX_THOUSANDS <= np.nanmax(sizes) < 1000
    ):
        raise InputError(
            f"The column {heading.name or 'of samples'} seems to have separators of thousands, "
            f"as in {fractions[0]:.3f}. Save the numbers without them."
        )
