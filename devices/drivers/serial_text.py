"""One reading a line, as an Arduino with an AD8232 prints it."""

import math
import re
from collections.abc import AsyncGenerator

import numpy as np

from analysis.formats.filters import AD8232_HZ
from devices.drivers.base import Block, Driver
from devices.drivers.port import open_port
from devices.drivers.sequencer import Sequencer
from devices.protocol import Signal

# `17:512` from ad8232.ino; `512` or `milliseconds,512` from other sketches.
LINE = re.compile(
    rb"(?:(?P<counter>\d{1,3}):|\d+, ?)?(?:(?P<value>-?\d{1,8}(?:\.\d+)?)|!|leads? off!?)",
    re.IGNORECASE,
)
LONGEST_LINE = 64


class SerialText(Driver):
    name = "serial"
    device = "Serial text (AD8232)"

    def __init__(
        self, port: str, baud: int = 115_200, rate: float = 250.0, lead: str = "ECG"
    ) -> None:
        self._port, self._baud, self.rate_hz = port, baud, rate
        self.channels = (Signal(lead, "counts", AD8232_HZ),)

    async def blocks(self) -> AsyncGenerator[Block, None]:
        lines = Lines()
        async with open_port(self._port, self._baud) as port:
            while True:
                for block in lines.feed(await port.read()):
                    yield block


class Lines:
    def __init__(self) -> None:
        # The port opens in mid-line. The "?" keeps half a number from being read as a whole one.
        self._rest = b"?"
        self._sequencer = Sequencer(256)
        self._is_counted = self._has_begun = False

    def feed(self, data: bytes) -> list[Block]:
        *lines, rest = (self._rest + data).split(b"\n")
        self._rest = rest if len(rest) <= LONGEST_LINE else b"?"
        plain = []
        for line in filter(None, map(bytes.strip, lines)):
            found = LINE.fullmatch(line)
            value = float(found["value"]) if found and found["value"] else math.nan
            if found and found["counter"]:
                self._sequencer.add(int(found["counter"]) % 256, [value])
            elif found or self._has_begun:
                # With no counter, the best guess is that a damaged line was one reading.
                self._has_begun = True
                plain.append([value])
        counted = self._sequencer.take()
        self._is_counted |= bool(counted)
        return counted if self._is_counted or not plain else [Block(np.array(plain))]
