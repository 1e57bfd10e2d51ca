"""Decode SCP-ECG's Huffman codes, with the standard's table or the file's own."""

import struct
from typing import NamedTuple

import numpy as np

from analysis.recording import InputError
from analysis.signals.arrays import Indices

DEFAULT_TABLE = 19999
# Bits in the prefix, bits in all, 0 for a switch of table, a value, and the prefix, reversed.
_ENTRY = struct.Struct("<BBBhI")
MAX_PREFIX_BITS = 32
MAX_VALUE_BITS = 32


class Code(NamedTuple):
    value: int
    # How many bits follow the prefix and hold a value of their own.
    extra_bits: int = 0
    # If so, the value is the number of the table to go on with.
    switches: bool = False


Table = dict[str, Code]


def tables(section: bytes | None) -> list[Table]:
    """Return no table where the samples are plain 16-bit words."""
    count = struct.unpack_from("<H", section)[0] if section else 0
    if not section or count == DEFAULT_TABLE:
        return [_default_table()] if section else []
    found, position = [], 2
    for _ in range(count):
        table = {}
        (entries,) = struct.unpack_from("<H", section, position)
        for n in range(entries):
            prefix, total, mode, value, bits = _ENTRY.unpack_from(
                section, position + 2 + _ENTRY.size * n
            )
            if not total or prefix > MAX_PREFIX_BITS or not 0 <= total - prefix <= MAX_VALUE_BITS:
                raise InputError("The file's Huffman table is not valid.")
            table[f"{bits:032b}"[::-1][:prefix]] = Code(value, total - prefix, not mode)
        found.append(table)
        position += 2 + _ENTRY.size * entries
    return found


def decode(content: bytes, tables: list[Table], length: int) -> Indices:
    """Return at most `length` values."""
    if not tables or tables == [{"": Code(0, 16)}]:
        little = np.frombuffer(content, "<i2", min(length, len(content) // 2))
        # Under a table that only says "16 bits", writers differ on the order of the bytes.
        # The wrong order turns each small step into a leap.
        return min(little, little.byteswap(), key=_roughness) if tables else little
    bits = (np.unpackbits(np.frombuffer(content, np.uint8)) + ord("0")).tobytes().decode()
    widths = [sorted({len(prefix) for prefix in table}) for table in tables]
    values: list[int] = []
    position = current = 0
    while len(values) < length:
        for width in widths[current]:
            if code := tables[current].get(bits[position : position + width]):
                break
        else:
            if len(bits) - position >= MAX_PREFIX_BITS:
                raise InputError("The compressed samples are damaged: they hold an unknown code.")
            break
        position += width + code.extra_bits
        if position > len(bits):
            break
        if code.switches:
            current = range(1, len(tables) + 1).index(code.value)
        elif code.extra_bits:
            extra = bits[position - code.extra_bits : position]
            values.append(code.value + int(extra, 2) - (int(extra[0]) << code.extra_bits))
        else:
            values.append(code.value)
    return np.array(values, np.int64)


def _default_table() -> Table:
    """A value up to 8 is that many ones, a zero and its sign. Larger ones follow an escape."""
    table = {"0": Code(0), "1" * 9 + "0": Code(0, 8), "1" * 10: Code(0, 16)}
    for size in range(1, 9):
        table |= {"1" * size + "00": Code(size), "1" * size + "01": Code(-size)}
    return table


def _roughness(values: Indices) -> int:
    return int(np.abs(np.diff(values.astype(np.int64))).sum())
