"""Take one recording from a driver into its spool. It needs no connection to the server."""

import asyncio
import logging
import math
import time
from collections.abc import Callable
from contextlib import aclosing, suppress

import numpy as np

from analysis.signals.arrays import Floats
from devices.drivers import DeviceError, Driver
from devices.protocol import (
    FRAME_S,
    MAX_FRAME_VALUES,
    MAX_RATE_HZ,
    MAX_TEXT,
    Frame,
    Reason,
    Status,
)
from devices.spool import Spool
from devices.timeline import PlacedBlock, Timeline

log = logging.getLogger(__name__)
# Long enough to find a Bluetooth device and connect to it.
OPEN_TIMEOUT_S = 30.0
SILENCE_TIMEOUT_S = 5.0
SYNC_S = 1.0
# A body never gives one reading for this long: the amplifier is at its rail.
FLAT_S = 1.0
# A device this many times faster or slower than it is said to be has been set up wrongly.
MAX_RATE_ERROR = 1.5


class Capture:
    def __init__(
        self, driver: Driver, spool: Spool, length_s: float, report: Callable[[Status], None]
    ) -> None:
        """`report` is called whenever there is something new to send."""
        self.spool = spool
        self._driver, self._length_s, self._report = driver, length_s, report
        self._timeline = Timeline(driver)
        self._pending: list[Floats] = []
        self._first = self._next = 0
        self._level, self._level_since = math.nan, 0
        self._task: asyncio.Task[None] | None = None

    async def run(self, device: asyncio.Lock) -> None:
        """Record until the end. The lock is held until the device has been released."""
        async with device:
            if self.spool.end:
                return
            self._task = asyncio.current_task()
            syncing = asyncio.create_task(self._sync_periodically())
            try:
                await self._record()
            except DeviceError as error:
                self.finish("device", str(error))
            except Exception as error:
                log.exception("The driver failed.")
                self.finish("device", f"The driver failed ({type(error).__name__}).")
            finally:
                syncing.cancel()

    def finish(self, reason: Reason, detail: str = "") -> None:
        """End the recording now, with all that has been read. A second call does nothing."""
        if self.spool.end:
            return
        if reason != "disk":
            try:
                for placed in self._timeline.release():
                    self._add(placed)
                self._flush()
            except OSError as error:
                reason, detail = "disk", disk_error_text(error)
        self.spool.end = self.spool.ending(reason, self._measured_hz, detail[:MAX_TEXT])
        # If this cannot be written, a restart still ends the recording, as interrupted.
        with suppress(OSError):
            self.spool.append(self.spool.end)
        log.info("Recording ended: %s. %s", reason, detail)
        self._report(Status())
        if self._task and self._task is not asyncio.current_task():
            self._task.cancel()

    async def _record(self) -> None:
        async with aclosing(self._driver.blocks()) as blocks:
            timeout_s = OPEN_TIMEOUT_S
            while not self.spool.end:
                try:
                    async with asyncio.timeout(timeout_s):
                        block = await anext(blocks)
                except (TimeoutError, StopAsyncIteration):
                    raise DeviceError(
                        "No signal comes from the device. Check that it is on and connected, and "
                        "that the agent has the right driver and baud rate."
                    ) from None
                timeout_s = SILENCE_TIMEOUT_S
                try:
                    for placed in self._timeline.place(block, time.monotonic()):
                        self._add(placed)
                except OSError as error:
                    self.finish("disk", disk_error_text(error))
                self._check_rate()
                if self._next >= self._wanted_samples:
                    self.finish("complete")

    @property
    def _wanted_samples(self) -> int:
        return round(self._length_s * (self._measured_hz or self._driver.rate_hz))

    @property
    def _measured_hz(self) -> float | None:
        rate_hz = self._timeline.measured_hz
        return rate_hz and min(max(rate_hz, 1), MAX_RATE_HZ)

    def _check_rate(self) -> None:
        nominal_hz, rate_hz = self._driver.rate_hz, self._timeline.rate_hz
        if not 1 / MAX_RATE_ERROR < rate_hz / nominal_hz < MAX_RATE_ERROR:
            raise DeviceError(
                f"The device sends about {rate_hz:.0f} samples a second, not {nominal_hz:g}. "
                "Correct the rate with “phasecardio agent set”."
            )

    def _add(self, placed: PlacedBlock) -> None:
        samples = placed.samples[: max(self._wanted_samples - placed.first, 0)]
        if placed.first != self._next:
            self._flush()
            self._first = placed.first
        self._next = placed.first + len(samples)
        if len(samples):
            self._pending.append(np.where(np.isinf(samples), np.nan, samples))
        if self._next - self._first >= FRAME_S * self._driver.rate_hz:
            self._flush()

    def _flush(self) -> None:
        if not self._pending:
            return
        samples, self._pending = np.concatenate(self._pending), []
        max_rows = MAX_FRAME_VALUES // samples.shape[1]
        for row in range(0, len(samples), max_rows):
            place = (self.spool.recording, self.spool.last_sequence + 1, self._first + row)
            self.spool.append(Frame(*place, samples[row : row + max_rows]))
        self._first = self._next
        self._report(Status(lead_off=self._lead_is_off(samples[:, 0])))

    def _lead_is_off(self, ecg: Floats) -> bool:
        if (ecg != self._level).any():
            self._level, self._level_since = ecg[-1], self._next
        is_flat = self._next - self._level_since >= FLAT_S * self._driver.rate_hz
        return bool(is_flat or np.isnan(ecg).any())

    async def _sync_periodically(self) -> None:
        while True:
            frames = self.spool.last_sequence
            await asyncio.sleep(SYNC_S)
            if self.spool.end:
                return
            if frames == self.spool.last_sequence:
                self._report(Status(trouble="Waiting for a signal from the device."))
            try:
                # The ending to use if this process dies, so that the measured rate survives it.
                self.spool.append(self.spool.ending("interrupted", self._measured_hz))
                await asyncio.to_thread(self.spool.sync)
            except OSError as error:
                self.finish("disk", disk_error_text(error))


def disk_error_text(error: OSError) -> str:
    return f"The recorder's computer cannot write to its disk: {error.strerror or 'write error'}."
