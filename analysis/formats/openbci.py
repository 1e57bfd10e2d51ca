"""Read the text that OpenBCI's GUI saves: a sample's index, the channels in µV, and extras."""

import re
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from analysis.formats import limits
from analysis.formats.counter import with_gaps
from analysis.formats.given import Given
from analysis.formats.table.cells import read_cells
from analysis.formats.table.dialect import Dialect, dialect_of, kind_of
from analysis.formats.table.headings import Heading, Role
from analysis.formats.table.layout import SPARE, Layout, head_of
from analysis.formats.table.preamble import parse_preamble
from analysis.recording import InputError, Recording

GANGLION_CHANNELS = 4
# The channels of a Cyton with a Daisy, of a Cyton and of a Ganglion.
BOARDS = (16, 8, GANGLION_CHANNELS)
# Early versions add the accelerometer to some rows only.
SPARE_COLUMNS = 4
# The index wraps after a byte, or sooner on a Ganglion. In early versions it never does.
BYTE_MODULUS, GANGLION_MODULUS, NO_WRAP = 256, 201, 2**32
# Seconds since 1970, from 2001 to 2286. Any other stamp is not a date.
MIN_STAMP_S, MAX_STAMP_S = 1e9, 1e10


def read(path: Path, given: Given) -> Recording:
    encoding, lines = head_of(path)
    start = next((n for n, line in enumerate(lines) if re.match(r'[\s"]*\d', line)), None)
    if start is None:
        raise InputError(f"{path.name} is an OpenBCI file with no samples in it.")
    above, rows = lines[:start], [line for line in lines[start:] if line.strip()]
    dialect = dialect_of(rows)
    if dialect.delimiter == "," and "." not in rows[-1] and re.search(r", -?\d+,\d", rows[-1]):
        raise InputError(
            f"{path.name} has commas both in its numbers and between them. "
            "Save it with decimal points."
        )
    names = next((dialect.split(line) for line in above if "EXG Channel" in line), [])
    count = _channel_count(above, names, dialect.split(rows[0]))
    width = max(len(dialect.split(row)) for row in rows)
    if not 0 < count < width:
        raise InputError(f"The rows of {path.name} do not hold the channels of an OpenBCI board.")
    headings = (
        Heading("index", Role.COUNTER),
        *(Heading(f"ch{number}", Role.SIGNAL) for number in range(1, count + 1)),
        *[SPARE] * (width - count - 1 + SPARE_COLUMNS),
    )
    rate_hz = given.rate(parse_preamble(above).rate_hz)
    cells = read_cells(path, Layout.plain(encoding, dialect, start, headings, rows), given)
    counter, *signals = cells.filled()
    limits.check(len(counter), count, rate_hz)
    top = np.nanmax(counter, initial=0)
    modulus = NO_WRAP if top >= BYTE_MODULUS else BYTE_MODULUS
    if count == GANGLION_CHANNELS and top == GANGLION_MODULUS - 1:
        modulus = GANGLION_MODULUS
    channels = tuple(
        given.channel(f"ch{number}", samples, rate_hz, "uV")
        for number, samples in enumerate(with_gaps(signals, counter, modulus, rate_hz, given), 1)
    )
    board = re.search(r"%Board = .*?(Cyton|Ganglion)", "\n".join(above))
    return Recording(
        channels,
        format="OpenBCI",
        recorded_at=_start(names, dialect, rows[0]),
        device=f"OpenBCI {board[1]}" if board else "OpenBCI",
        warnings=given.warnings,
    )


def _channel_count(above: list[str], names: list[str], first_row: list[str]) -> int:
    if names:
        return sum(name.startswith("EXG Channel") for name in names)
    if stated := re.search(r"Number of channels = (\d{1,3})\b", "\n".join(above)):
        return int(stated[1])
    numbers = sum(kind_of(cell) == "number" for cell in first_row[1:])
    return next((count for count in BOARDS if count <= numbers), numbers)


def _start(names: list[str], dialect: Dialect, row: str) -> datetime | None:
    try:
        stamp = float(dialect.split(row)[names.index("Timestamp")])
    except (ValueError, IndexError):
        return None
    # Versions differ in whether they count seconds or milliseconds since 1970.
    seconds = stamp / 1000 if stamp > MAX_STAMP_S else stamp
    return datetime.fromtimestamp(seconds, UTC) if MIN_STAMP_S < seconds < MAX_STAMP_S else None
