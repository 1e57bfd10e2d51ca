"""The Polar H10 chest strap, through its Bluetooth LE measurement service."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import suppress
from functools import partial

import numpy as np
from bleak import BleakClient, BleakScanner
from bleak.exc import BleakError

from analysis.formats.filters import POLAR_H10_HZ
from devices.drivers.base import Block, DeviceError, Driver
from devices.protocol import Signal

CONTROL = "fb005c81-02e7-f387-1cad-8acd2d8df0c8"
DATA = "fb005c82-02e7-f387-1cad-8acd2d8df0c8"
# ECG, at 130 Hz and 14 bits.
START = bytes.fromhex("02 00 00 01 82 00 01 01 0E 00")
STOP = bytes.fromhex("03 00")
ANSWER, STOPPED_BY_STRAP = 0xF0, 0x01
OK, ALREADY_STREAMING = 0, 6
REFUSALS = {
    3: "It does not offer an ECG; an H10 needs firmware 3.0.35 or later.",
    10: "This computer's Bluetooth packets are too short; try another adapter.",
}
RATE_HZ = 130.0
HEADER_BYTES = 10


class Polar(Driver):
    name = "polar"
    device = "Polar H10"
    channels = (Signal("ECG", "mV", POLAR_H10_HZ),)
    rate_hz = RATE_HZ

    def __init__(self, address: str) -> None:
        # Never "the nearest strap": that one may be on someone else.
        self._address = address

    async def blocks(self) -> AsyncGenerator[Block, None]:
        events: asyncio.Queue[tuple[str, bytes]] = asyncio.Queue()
        frames = Frames()

        def enqueue(source: str, _: object, data: bytes | bytearray = b"") -> None:
            events.put_nowait((source, bytes(data)))

        try:
            # A disconnection is queued as an empty answer.
            async with BleakClient(self._address, partial(enqueue, CONTROL)) as strap:
                for source in (CONTROL, DATA):
                    await strap.start_notify(source, partial(enqueue, source))
                try:
                    await strap.write_gatt_char(CONTROL, START, response=True)
                    while True:
                        source, data = await events.get()
                        if source != DATA:
                            _check(data)
                        elif block := frames.read(data):
                            yield block
                finally:
                    # Left streaming, the strap stays on until its battery is empty.
                    with suppress(BleakError, OSError):
                        await strap.write_gatt_char(CONTROL, STOP, response=True)
        except (BleakError, OSError) as error:
            raise DeviceError(
                f"The strap cannot be reached ({error}). Wet its electrodes, put it on, "
                "and close any other app that uses it."
            ) from None


def _check(answer: bytes) -> None:
    if not answer or answer[0] == STOPPED_BY_STRAP:
        raise DeviceError("The strap stopped sending. Check that it is worn, wet and in range.")
    match list(answer):
        case [code, opcode, _, status, *_] if (code, opcode) == (ANSWER, START[0]):
            if status not in (OK, ALREADY_STREAMING):
                why = REFUSALS.get(status, "Take it off for a minute and try again.")
                raise DeviceError(f"The strap refused to record (status {status}). {why}")


class Frames:
    """There is no counter: a lost frame shows as a jump in the stamps of the last samples."""

    def __init__(self) -> None:
        self._stamp_ns: int | None = None
        self._clock_s = 0.0

    def read(self, data: bytes) -> Block | None:
        body = data[HEADER_BYTES:]
        if not body or len(body) % 3 or data[0] & 0x3F or data[9]:
            return None
        stamp_ns = int.from_bytes(data[1:9], "little")
        microvolts = [
            int.from_bytes(body[n : n + 3], "little", signed=True) for n in range(0, len(body), 3)
        ]
        lost = 0
        if self._stamp_ns is not None:
            if stamp_ns == self._stamp_ns:
                return None
            if stamp_ns < self._stamp_ns:
                raise DeviceError("The strap restarted. Check its battery.")
            step_s = (stamp_ns - self._stamp_ns) / 1e9
            self._clock_s += step_s
            # Whole frames go missing, so a step that is a little long is only jitter.
            lost = max(round(step_s * RATE_HZ / len(microvolts)) - 1, 0) * len(microvolts)
        self._stamp_ns = stamp_ns
        return Block(np.array(microvolts)[:, None] / 1000, lost, self._clock_s)


async def scan() -> dict[str, str]:
    """Return the name of each strap in reach, by its address."""
    try:
        seen = await BleakScanner.discover()
    except (BleakError, OSError) as error:
        raise DeviceError(f"Bluetooth cannot be used ({error}). Is it switched on?") from None
    return {each.address: each.name for each in seen if each.name and "Polar" in each.name}
