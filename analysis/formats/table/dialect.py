"""Tell how the cells of a table are separated and spelled."""

import csv
import re
import unicodedata
from dataclasses import dataclass

from analysis.formats.table.dates import DATE

NUMBER = re.compile(r"[-+−]?(\d[\d.,'’\s]*|[.,]\d+)([eE][-+]?\d+)?")
MOMENT = re.compile(rf"\[?(({DATE})[T ,]+)?\d+:\d\d(:\d\d)?([.,]\d+)?.{{0,12}}")
MISSING = re.compile(
    r'|""|nan|n/?a|#n/a|#[a-z/0]+[!?]|null|none|[-–—?.!]|[-+]?inf(?:inity)?', re.IGNORECASE
)
_DECIMAL_COMMA = r"[-+−]?\d+(,\d+)?([eE][-+]?\d+)?"


@dataclass(frozen=True)
class Dialect:
    # A space stands for any run of white space.
    delimiter: str
    quote: str = '"'

    def split(self, line: str) -> list[str]:
        if self.delimiter == " ":
            line = " ".join(line.split())
        if self.quote in line:
            rows = csv.reader(
                [line], delimiter=self.delimiter, quotechar=self.quote, skipinitialspace=True
            )
            cells = next(rows, [])
        else:
            # Making a reader for each of some thousand lines takes longer than the analysis.
            cells = line.split(self.delimiter)
        cells = list(map(str.strip, cells))
        while cells and not cells[-1]:
            cells.pop()
        return cells


# A delimiter that never occurs, for a table of one column.
ONE_COLUMN = Dialect("\x1f")


def kind_of(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell)
    if NUMBER.fullmatch(cell):
        return "number"
    return "missing" if MISSING.fullmatch(cell) else "moment" if MOMENT.fullmatch(cell) else "word"


def dialect_of(rows: list[str]) -> Dialect:
    """Return the dialect of these rows of samples."""

    def most(pattern: str) -> bool:
        return sum(map(bool, map(re.compile(pattern).search, rows))) > len(rows) / 2

    quote = "'" if most(r"^\s*'[^']*'") else '"'
    for delimiter in ";\t|":
        if most(re.escape(delimiter)):
            return Dialect(delimiter, quote)
    if most(rf"^\s*{_DECIMAL_COMMA}( +{_DECIMAL_COMMA})+\s*$"):
        return Dialect(" ", quote)
    if most(","):
        return Dialect(",", quote)
    return Dialect(" ", quote) if most(r"\d +[-+.\d]") else ONE_COLUMN


def could_be_decimal_commas(rows: list[str]) -> bool:
    """Tell whether rows such as "-180,596" could each be a single number."""
    return all(re.fullmatch(_DECIMAL_COMMA, row.strip()) for row in rows)


def decimal_mark(cells: list[str]) -> str:
    numbers = [cell for cell in cells if NUMBER.fullmatch(cell)]
    commas = sum(cell.rfind(",") > cell.rfind(".") for cell in numbers)
    points = sum(cell.rfind(".") > cell.rfind(",") for cell in numbers)
    return "," if commas > points else "."
