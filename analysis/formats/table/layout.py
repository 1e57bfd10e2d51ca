"""Find, from the head of a table, where its samples start and what its columns are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise, zip_longest
from pathlib import Path
from statistics import median_high

from analysis.formats.encoding import CODE_PAGES, encoding_of
from analysis.formats.given import Given
from analysis.formats.table.dialect import (
    MISSING,
    ONE_COLUMN,
    Dialect,
    could_be_decimal_commas,
    decimal_mark,
    dialect_of,
)
from analysis.formats.table.headings import Heading, Role, is_unit, parse_heading
from analysis.formats.table.preamble import Preamble, parse_preamble
from analysis.formats.table.start import NO_TABLE, is_row, start_of_samples
from analysis.recording import InputError, Person

HEAD_BYTES = 65_536
# A line cut off by the head's end is dropped, unless it is so long that it may hold every sample.
MAX_CUT_LINE_CHARACTERS = HEAD_BYTES // 8
# A wider table has its samples along a row.
MAX_COLUMNS = 64
# A column with more distinct values than this does not name leads.
MAX_LEADS = 18
MAX_SPARE_INTERVALS = 3
SPARE = Heading("", Role.OTHER)
FIRST_ROWS = 8
# Of a cell, in an error message.
MAX_QUOTED_CHARACTERS = 30


@dataclass(frozen=True)
class Layout:
    encoding: str
    dialect: Dialect
    decimal: str
    lines_above: int
    headings: tuple[Heading, ...]
    # The columns that hold dates or times of day.
    moments: frozenset[int] = frozenset()
    # All samples stand on one line.
    sideways: bool = False
    first_rows: tuple[list[str], ...] = ()
    rate_hz: float | None = None
    recorded_at: datetime | None = None
    has_unclear_date: bool = False
    device: str | None = None
    person: Person | None = None
    # Why a column that was meant to hold samples or times was left out.
    left_out: tuple[str, ...] = ()

    @classmethod
    def plain(
        cls,
        encoding: str,
        dialect: Dialect,
        start: int,
        headings: tuple[Heading, ...],
        rows: list[str],
    ) -> "Layout":
        """Return the layout for a format that says itself what its columns are."""
        decimal = decimal_mark([cell for row in rows for cell in dialect.split(row)])
        return cls(encoding, dialect, decimal, start, headings)


def head_of(path: Path) -> tuple[str, list[str]]:
    """Return a text's encoding and its first lines."""
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
    encoding = encoding_of(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(encoding, errors="replace").replace("\0", ""))
    if len(head) == HEAD_BYTES and len(lines[-1]) < MAX_CUT_LINE_CHARACTERS:
        lines.pop()
    return encoding, lines


def layout_of(path: Path, given: Given) -> Layout:
    encoding, lines = head_of(path)
    filled = list(filter(re.compile(r"\d").search, lines))
    if not filled:
        raise InputError(NO_TABLE)
    dialect = dialect_of(filled[len(filled) // 2 :])
    start, kinds = start_of_samples(lines, dialect)
    above = [line for line in lines[:start] if dialect.split(line) and re.search(r"\w", line)]
    preamble = parse_preamble(above)
    titles = [line for line in above[-2:] if line not in preamble.lines]
    if above and above[-1] in preamble.lines:
        titles = []
    split = {line: dialect.split(line) for line in set(lines[start:])}
    fitting = {line for line, cells in split.items() if is_row(cells, kinds)}
    rows = [line for line in lines[start:] if line in fitting]
    if dialect.delimiter == "," and _is_one_column(rows, titles, preamble):
        dialect, kinds = ONE_COLUMN, ["number"]
        split = {line: dialect.split(line) for line in fitting}
    table = [split[row] for row in rows]
    sideways = len(kinds) > MAX_COLUMNS
    if sideways and len(rows) > 1:
        raise InputError(
            f"The table has more than {MAX_COLUMNS} columns. Save it with a column for each lead "
            "and a row for each sample."
        )
    decimal = decimal_mark([cell for cells in table for cell in cells])
    named = len(_names(titles[-1], dialect)) if titles else 0
    width = max(named, median_high(map(len, table)))
    if sideways:
        kinds = ["number"]
    elif "number" in kinds[width:]:
        # Not columns but a few rows that ran together, which are reported by their line later.
        kinds = kinds[:width]
    headings = _headings(titles, ONE_COLUMN if sideways else dialect, kinds, preamble)
    _refuse_stacked_leads(headings, table)
    if encoding in CODE_PAGES and not all(heading.name.isascii() for heading in headings):
        given.warn(f"The file is not Unicode; its names were read as {CODE_PAGES[encoding]}.")
    moments = frozenset(index for index, kind in enumerate(kinds) if kind == "moment")
    first_rows = table[:FIRST_ROWS]
    if sideways:
        first_rows = [[cell] for cell in first_rows[0][:FIRST_ROWS]]
    return Layout(
        encoding=encoding,
        dialect=dialect,
        decimal=decimal,
        lines_above=start,
        headings=headings,
        moments=moments,
        sideways=sideways,
        first_rows=tuple(first_rows),
        rate_hz=preamble.rate_hz,
        recorded_at=preamble.recorded_at,
        has_unclear_date=preamble.has_unclear_date,
        device=preamble.device,
        person=preamble.person,
        left_out=tuple(_unreadable_columns(headings, kinds, table)),
    )


def _is_one_column(rows: list[str], titles: list[str], preamble: Preamble) -> bool:
    """Tell a column with decimal commas from two columns of whole numbers."""
    if not could_be_decimal_commas(rows):
        return False
    if titles:
        names = Dialect(",").split(titles[-1])
        if len(names) > 1:
            return is_unit(names[1]) and parse_heading(names[0]).role is Role.SIGNAL
    # No whole number is written "-0" or "05".
    if preamble.lead or any(re.search(r"^\s*[-−]0,|,0\d", row) for row in rows):
        return True
    firsts = [float(row.split(",")[0].replace("−", "-")) for row in rows]
    if all(earlier < later for earlier, later in pairwise(firsts)):
        return False
    if titles:
        return True
    raise InputError(
        f'A row such as "{rows[0].strip()}" may be one number with a decimal comma, or two '
        "numbers. Add a first line that names each column."
    )


def _headings(
    titles: list[str], dialect: Dialect, kinds: list[str], preamble: Preamble
) -> tuple[Heading, ...]:
    header = [_names(title, dialect) for title in titles]
    names, units = header[-1] if header else [], []
    if len(header) == 2 and _are_units_of(*header):
        names, units = header[0], ["" if MISSING.fullmatch(unit) else unit for unit in header[1]]
    if 1 < len(names) < len(kinds) and "number" in kinds[len(names) :]:
        raise InputError(
            f"The header names {len(names)} columns, but the rows have {len(kinds)}. If the "
            "numbers have decimal commas, save the table with semicolons between the columns."
        )
    if len(names) == 1 and kinds.count("number") > 1:
        names = []  # A title, since it cannot name them all.
    headings = []
    for name, unit, kind in zip_longest(names, units, kinds, fillvalue=""):
        heading = parse_heading(name, unit)
        if kind == "moment":
            heading = Heading(heading.name, Role.TIME, "s")
        elif kind == "word":
            heading = Heading(heading.name, Role.OTHER)
        elif heading.role is Role.SIGNAL:
            lead = preamble.lead if len(kinds) == 1 else ""
            heading = replace(
                heading, name=heading.name or lead, unit=heading.unit or preamble.unit
            )
        headings.append(heading)
    if headings[-1].role is Role.BEATS:
        # Chest straps list, after a sample, every interval that ended since their last report.
        headings += [SPARE] * MAX_SPARE_INTERVALS
    return tuple(headings)


def _refuse_stacked_leads(headings: tuple[Heading, ...], rows: list[list[str]]) -> None:
    """Leads that take turns in one column would pass for a single, faster signal."""
    for heading, cells in zip(headings, zip_longest(*rows), strict=False):
        names_leads = re.fullmatch(r"(lead|channel)([ _]?(name|id|no))?", heading.name.lower())
        if names_leads and len(headings) > 1 and 1 < len(set(cells) - {None}) <= MAX_LEADS:
            raise InputError(
                "The table holds several leads in one column. Save it with a column for each lead."
            )


def _unreadable_columns(
    headings: tuple[Heading, ...], kinds: list[str], rows: list[list[str]]
) -> Iterator[str]:
    """Name each column that passes for text because of cells such as (0.25), 0.25- or 0.25 mV."""
    columns = zip(headings, kinds, zip_longest(*rows, fillvalue=""), strict=False)
    for number, (heading, kind, cells) in enumerate(columns, 1):
        if kind != "word" or parse_heading(heading.name).role not in (Role.SIGNAL, Role.TIME):
            continue
        if cell := next(filter(_is_odd_number, cells), None):
            quoted = cell[:MAX_QUOTED_CHARACTERS]
            yield (
                f'The column {heading.name or number} holds "{quoted}", and was left out. '
                "Each cell must be a plain number such as -0.25, with no unit or brackets."
            )


def _is_odd_number(cell: str) -> bool:
    with_unit = re.fullmatch(r"[-+−]?\d[\d.,]*\s*(\D+)", cell)
    return bool(
        re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", cell) or (with_unit and is_unit(with_unit[1]))
    )


def _are_units_of(names: list[str], cells: list[str]) -> bool:
    """Tell a row of units. It is shorter than the header if the last columns have none."""
    only_units = all(is_unit(cell) or MISSING.fullmatch(cell) for cell in cells)
    fits = len(cells) == len(names) or (len(cells) < len(names) and only_units)
    return fits and any(map(_is_bare_unit, cells))


def _is_bare_unit(cell: str) -> bool:
    return is_unit(cell) and cell != "V"


def _names(title: str, dialect: Dialect) -> list[str]:
    title = re.sub(r"^\s*[#%]+\s*(?=\w)", "", title)
    if dialect.delimiter == " ":
        # Keep "ECG (mV)" together.
        title = re.sub(r"\s+(?=[(\[])", "", title)
    return [name.strip("'\"") for name in dialect.split(title)]
