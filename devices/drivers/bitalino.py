"""BITalino on a serial port, by USB or Bluetooth: an ECG, and a pulse wave if one is wired."""

import asyncio
from collections.abc import AsyncGenerator, Iterator
from contextlib import suppress

from analysis.formats.filters import PLUX_HZ
from devices.drivers.base import Block, DeviceError, Driver
from devices.drivers.port import open_port
from devices.drivers.sequencer import Sequencer
from devices.protocol import Signal

BAUD = 115_200
STOP, VERSION, RATE_1000_HZ, START = 0x00, 0x07, 0xC3, 0x01
# The pause that the vendor's client makes before a command.
COMMAND_S = 0.1
# A 3.3 V converter behind a gain of 1100.
SPAN_MV = 3.3 / 1.1
# A wrong alignment passes the CRC one time in 16, and continues the count one time in 16.
FRAMES_TO_ALIGN = 4


class Bitalino(Driver):
    name = "bitalino"
    device = "BITalino"
    rate_hz = 1000.0

    def __init__(
        self, port: str, input: int = 2, pulse_input: int | None = None, lead: str = "ECG"
    ) -> None:
        self._inputs = [input] if pulse_input is None else [input, pulse_input]
        if input == pulse_input or not all(1 <= each <= 6 for each in self._inputs):
            raise DeviceError("BITalino has inputs 1 to 6, and each carries one signal.")
        self._port = port
        ecg = Signal(lead, "mV", PLUX_HZ)
        self.channels = (ecg, Signal("Pleth", "counts"))[: len(self._inputs)]

    async def blocks(self) -> AsyncGenerator[Block, None]:
        frames, sequencer = Frames(len(self._inputs)), Sequencer(16)
        # The board sends its inputs in ascending order.
        columns = [sorted(self._inputs).index(each) for each in self._inputs]
        async with open_port(self._port, BAUD) as port:

            async def command(byte: int) -> None:
                await asyncio.sleep(COMMAND_S)
                port.write(bytes([byte]))

            # It may still be streaming for a process that was killed.
            await command(STOP)
            await command(VERSION)
            answer = b""
            while b"\n" not in answer.partition(b"BITalino")[2]:
                answer += await port.read()
            try:
                await command(RATE_1000_HZ)
                await command(START | sum(1 << (each + 1) for each in self._inputs))
                while True:
                    for sequence, counts in frames.feed(await port.read()):
                        ecg, *pulse = (counts[column] for column in columns)
                        sequencer.add(sequence, [(ecg / 1024 - 0.5) * SPAN_MV, *pulse])
                    for block in sequencer.take():
                        yield block
            finally:
                with suppress(OSError):
                    port.write(bytes([STOP]))


class Frames:
    """Find frames of one or two channels in a stream that has no sync byte."""

    def __init__(self, channels: int) -> None:
        self._channels, self._size = channels, channels + 2
        self._data = bytearray()
        self._is_aligned = False

    def feed(self, data: bytes) -> Iterator[tuple[int, list[int]]]:
        self._data += data
        while len(self._data) >= FRAMES_TO_ALIGN * self._size:
            self._is_aligned = self._starts_a_run(2 if self._is_aligned else FRAMES_TO_ALIGN)
            if self._is_aligned:
                yield unpack(self._data[: self._size], self._channels)
            del self._data[: self._size if self._is_aligned else 1]

    def _starts_a_run(self, length: int) -> bool:
        size = self._size
        run = [self._data[n * size : (n + 1) * size] for n in range(length)]
        return all(
            crc(frame) == frame[-1] & 15 and frame[-1] >> 4 == ((run[0][-1] >> 4) + n) % 16
            for n, frame in enumerate(run)
        )


def unpack(frame: bytes | bytearray, channels: int) -> tuple[int, list[int]]:
    """From the top bit down: sequence (4 bits), CRC (4), digital pins (4), then 10 a channel."""
    bits, top = int.from_bytes(frame, "little"), 8 * len(frame)
    return frame[-1] >> 4, [bits >> (top - 22 - 10 * n) & 1023 for n in range(channels)]


def crc(frame: bytes | bytearray) -> int:
    """Return the frame, with its CRC zeroed, modulo x⁴ + x + 1."""
    remainder = int.from_bytes(frame, "big") & ~15
    while remainder > 15:
        remainder ^= 0b10011 << (remainder.bit_length() - 5)
    return remainder
