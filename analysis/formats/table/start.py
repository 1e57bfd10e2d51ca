"""Find the line on which a table's samples start, below any title and header."""

import re
from itertools import zip_longest

from analysis.formats.table.dialect import Dialect, kind_of
from analysis.formats.table.headings import Role, is_unit, parse_heading
from analysis.formats.table.preamble import parse_preamble
from analysis.recording import InputError

# A title may hold a number, but not on this many lines in a row.
ROWS_TO_START = 5
# How far above the first sound rows the header is looked for.
MAX_LINES_BACK = 2 * ROWS_TO_START
NO_TABLE = (
    "The file is text, but holds no table of ECG samples. "
    "Each sample must be a plain number such as -0.25, with no unit or brackets."
)


def is_row(cells: list[str], kinds: list[str]) -> bool:
    found = list(map(kind_of, cells))
    if found == kinds and "number" in kinds:
        return True
    fits = all(
        kind in ("missing", usual) or usual in ("missing", "word")
        for kind, usual in zip_longest(found, kinds, fillvalue="missing")
    )
    return fits and bool(cells) and "word" not in found[len(kinds) :] and set(found) != {"word"}


def start_of_samples(lines: list[str], dialect: Dialect) -> tuple[int, list[str]]:
    """Return the index of the first line of samples, and the usual kind of cell in each column."""
    filled = [(index, cells) for index, line in enumerate(lines) if (cells := dialect.split(line))]
    body = [cells for _, cells in filled[len(filled) // 2 :]]
    kinds = []
    for column in zip_longest(*body, fillvalue=""):
        found = [kind for cell in column if (kind := kind_of(cell)) != "missing"]
        kinds.append(max(sorted(set(found)), key=found.count, default="missing"))
    if "number" not in kinds:
        raise InputError(NO_TABLE)
    for position in range(len(filled)):
        if all(is_row(cells, kinds) for _, cells in filled[position : position + ROWS_TO_START]):
            return filled[_past_damage(filled, position, len(kinds))][0], kinds
    raise InputError(NO_TABLE)


def _past_damage(filled: list[tuple[int, list[str]]], position: int, width: int) -> int:
    """Step back to the real header, so that a damaged row below it is not taken for one."""
    for earlier in range(position - 1, max(position - MAX_LINES_BACK, -1), -1):
        cells = filled[earlier][1]
        # A row of units, with a dash or nothing where a column has none, is header too.
        if any(map(is_unit, cells)) and all(kind_of(cell) != "number" for cell in cells):
            return earlier + 1 if not parse_preamble([",".join(cells)]).lines else position
        if any(kind_of(cell) != "word" or re.search(r"\d[.,]\d", cell) for cell in cells):
            continue
        headings = [parse_heading(cell) for cell in cells]
        is_header = len(cells) == width and any(h.unit or h.role is Role.TIME for h in headings)
        below = [",".join(row) for _, row in filled[earlier + 1 : position]]
        return earlier + 1 if is_header and not parse_preamble(below).lines else position
    return position
