"""A recorder with its patient, its real agent and a viewer that times what it is shown."""

import asyncio
import json
import time
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

from analysis.simulator.model import Model, simulate
from benchmarks.visitor import Visitor
from devices.agent import Agent
from devices.drivers.base import Block
from devices.drivers.playback import play
from devices.drivers.synthetic import NOISE, Synthetic
from devices.protocol import Frame
from devices.server import Server

RATE_HZ = 500


class TimedDriver(Synthetic):
    """Plays samples that are known beforehand, and notes when it began."""

    def __init__(self, length_s: int, seed: int) -> None:
        super().__init__(RATE_HZ)
        model = Model(duration_s=length_s + 1, rate_hz=RATE_HZ, interference=NOISE)
        self.samples = simulate(model, seed).recording.channels[0].samples.astype(np.float32)
        self.began_s = 0.0

    async def blocks(self) -> AsyncGenerator[Block, None]:
        self.began_s = time.monotonic()
        async for block in play(self.samples[:, None], RATE_HZ):
            yield block


@dataclass(frozen=True)
class Outcome:
    recording: str
    sent: np.ndarray
    shown: np.ndarray
    # From the oldest sample of each frame being taken, to the viewer's having it.
    delays_s: list[float]
    # From the last sample being taken, to the result's page having loaded.
    result_after_s: float


class Station:
    def __init__(
        self, visitor: Visitor, number: int, length_s: int, folder: Path, agent_url: str = ""
    ) -> None:
        self._visitor, self._length_s = visitor, length_s
        self.patient = visitor.add_patient(f"Synthetic {number}")
        self.recorder, code = visitor.add_recorder(f"Recorder {number}")
        self._driver = TimedDriver(length_s, seed=number)
        server = Server(agent_url or visitor.url)
        self.agent = Agent(server, server.pair(code)[0], self._driver, folder / str(number))
        # Of the latest recording.
        self.page, self.frames_shown = "", 0
        self.reconnections = 0

    async def record(self) -> Outcome:
        order = self.patient, self.recorder, self._length_s
        while (page := await asyncio.to_thread(self._visitor.start, *order)) is None:
            await asyncio.sleep(0.2)
        self.page = page
        shown, delays_s = await self._watch(page)
        recording = await self._follow_to_the_result(page)
        after_s = time.monotonic() - self._driver.began_s - self._length_s
        self.frames_shown = 0
        sent = self._driver.samples[: len(shown)]
        return Outcome(recording.split("/")[-2], sent, shown, delays_s, after_s)

    async def _follow_to_the_result(self, live_page: str) -> str:
        """Make the requests that the waiting page makes, at its pace."""
        get = partial(asyncio.to_thread, self._visitor.get)
        (recording, page), pause_s = await get(live_page), 0.25
        if 'id="result"' not in page:
            while json.loads((await get(f"{recording}state/"))[1])["pending"]:
                await asyncio.sleep(pause_s)
                pause_s = min(1.2 * pause_s, 1.5)
            if 'id="result"' not in (await get(recording))[1]:
                raise RuntimeError("The analysis failed")
        return recording

    async def _watch(self, page: str) -> tuple[np.ndarray, list[float]]:
        shown, delays_s = np.full(self._length_s * RATE_HZ, np.nan, np.float32), []
        headers = {"Cookie": self._visitor.cookie, "Origin": self._visitor.url.rstrip("/")}
        address = page.replace("http", "ws", 1) + "socket"
        seen = set()
        while True:
            # As the page does, it connects again and is sent what it missed.
            with suppress(ConnectionClosed):
                async with connect(
                    address, additional_headers=headers, proxy=None, open_timeout=None
                ) as socket:
                    async for message in socket:
                        if isinstance(message, str):
                            if json.loads(message).get("open") is False:
                                return shown, delays_s
                        elif (frame := Frame.from_bytes(message)).sequence not in seen:
                            seen.add(frame.sequence)
                            self.frames_shown = len(seen)
                            taken_s = self._driver.began_s + frame.first_sample / RATE_HZ
                            delays_s.append(time.monotonic() - taken_s)
                            shown[frame.first_sample : frame.next_sample] = frame.samples[:, 0]
            self.reconnections += 1
            await asyncio.sleep(1)
