"""The agent: record when the server says so, and deliver the spool until it is acknowledged."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from uuid import UUID

from websockets.asyncio.client import ClientConnection

from devices import RELEASE
from devices.capture import Capture, disk_error_text
from devices.drivers import Driver
from devices.protocol import (
    MAX_MESSAGES_PER_S,
    MAX_SPOOLED,
    WINDOW_FRAMES,
    Ack,
    Forget,
    Hello,
    Message,
    Start,
    Status,
    Stop,
    decode,
    encode,
)
from devices.reconnect import stay_connected
from devices.server import AgentError, Server
from devices.spool import Spool, recover_all

log = logging.getLogger(__name__)


class Agent:
    """`await Agent(server, token, driver, folder).run()` goes on until it is cancelled."""

    def __init__(self, server: Server, token: str, driver: Driver, spool_folder: Path) -> None:
        self._server, self._token, self._driver = server, token, driver
        self._folder = spool_folder
        self._hello = Hello(RELEASE, driver.name, driver.device, driver.channels, driver.rate_hz)
        self._spools: dict[UUID, Spool] = {}
        self._capture: Capture | None = None
        self._tasks: set[asyncio.Task[None]] = set()
        self._device_lock = asyncio.Lock()
        self._status = Status()
        self._has_outgoing = asyncio.Event()

    async def run(self) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._spools = {spool.recording: spool for spool in recover_all(self._folder)}
        if self._spools:
            log.info("Recordings still to deliver: %d.", len(self._spools))
        try:
            await stay_connected(self._server, self._token, self._run_connection)
        finally:
            if self._capture:
                self._capture.finish("interrupted")
            await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _run_connection(self, socket: ClientConnection) -> None:
        spooled = tuple(self._spools)[-MAX_SPOOLED:]
        await socket.send(encode(replace(self._hello, spooled=spooled)))
        try:
            async with asyncio.TaskGroup() as group:
                group.create_task(self._deliver(socket))
                while True:
                    self._handle(decode(await socket.recv()))
        except ExceptionGroup as failures:
            raise failures.exceptions[0] from None

    def _handle(self, message: Message | None) -> None:
        match message:
            case Start(recording, length_s) if recording not in self._spools:
                self._start(recording, length_s)
            case Stop(recording):
                self._stop(recording)
            case Ack(recording, sequence) if spool := self._spools.get(recording):
                spool.acknowledged = max(spool.acknowledged, sequence)
            case Forget(recording) if recording in self._spools:
                self._stop(recording)
                # A file that stays is offered again at the next start, and forgotten then.
                with suppress(OSError):
                    self._spools.pop(recording).path.unlink()
        self._has_outgoing.set()

    def _start(self, recording: UUID, length_s: float) -> None:
        spool = self._spools[recording] = Spool(self._folder, recording)
        if self._capture and not self._capture.spool.end:
            spool.end = spool.ending("busy", None, "The recorder is making another recording.")
            return
        try:
            spool.append(self._hello)
        except OSError as error:
            spool.end = spool.ending("disk", None, disk_error_text(error))
            return
        log.info("Recording for %g s.", length_s)
        self._capture = Capture(self._driver, spool, length_s, self._report)
        task = asyncio.create_task(self._capture.run(self._device_lock))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _stop(self, recording: UUID) -> None:
        if self._capture and self._capture.spool.recording == recording:
            self._capture.finish("stopped")

    def _report(self, status: Status) -> None:
        self._status = status
        self._has_outgoing.set()

    async def _deliver(self, socket: ClientConnection) -> None:
        for message in self._outgoing():
            if message is None:
                self._has_outgoing.clear()
                await self._has_outgoing.wait()
            else:
                await socket.send(encode(message))
                await asyncio.sleep(2 / MAX_MESSAGES_PER_S)

    def _outgoing(self) -> Iterator[Message | None]:
        """Yield the next message for one connection, or None while there is none."""
        status = None
        sent: dict[UUID, int] = {}
        ended: set[UUID] = set()
        while True:
            if status != self._status:
                yield (status := self._status)
                continue
            # Newest first: someone is watching it, while an old one can wait.
            for recording, spool in reversed(self._spools.items()):
                done = max(sent.get(recording, 0), spool.acknowledged)
                if done < min(spool.last_sequence, spool.acknowledged + WINDOW_FRAMES):
                    sent[recording] = done + 1
                    yield _frame(spool, done + 1)
                    break
                if spool.end and done >= spool.last_sequence and recording not in ended:
                    ended.add(recording)
                    yield spool.end
                    break
            else:
                yield None


def _frame(spool: Spool, sequence: int) -> Message:
    try:
        return spool.frame(sequence)
    except OSError as error:
        raise AgentError(
            f"The spool cannot be read: {error}. Start the agent again to deliver what is left."
        ) from None
