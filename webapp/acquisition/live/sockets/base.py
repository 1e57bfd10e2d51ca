"""What both sockets share: background tasks, and closing with a reason."""

import asyncio
import logging
import traceback
from collections.abc import Callable, Coroutine, Iterable
from contextlib import suppress
from typing import Any

from autobahn.exception import Disconnected
from channels.consumer import get_handler_name
from channels.exceptions import StopConsumer
from channels.generic.websocket import AsyncWebsocketConsumer

from devices.protocol import Close, Closing, ProtocolError, encode

logger = logging.getLogger(__name__)

Event = dict[str, Any]
Work = Callable[[], Coroutine[Any, Any, None]]


class Socket(AsyncWebsocketConsumer):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.is_closed = False
        self._is_accepted = False
        self._tasks: list[asyncio.Task[None]] = []

    async def __call__(self, *connection: Any) -> None:
        try:
            await super().__call__(*connection)
        finally:
            for task in self._tasks:
                task.cancel()

    async def dispatch(self, event: Event) -> None:
        # Channels' dispatch makes a trip to the database's thread for every message, which would
        # hold each frame up behind a commit.
        handler = getattr(self, get_handler_name(event))
        if event["type"] == "websocket.disconnect":
            self.is_closed = True
            await self._guarded(lambda: handler(event))
            raise StopConsumer
        if not self.is_closed:
            await self._guarded(lambda: handler(event))

    def header(self, name: bytes) -> str:
        return str(dict(self.scope["headers"]).get(name, b"").decode("latin-1"))

    async def join(self, group: str) -> None:
        self.groups.append(group)
        await self.channel_layer.group_add(group, self.channel_name)

    def run_in_background(self, works: Iterable[Work]) -> None:
        self._tasks += [asyncio.create_task(self._guarded(work)) for work in works]

    async def accept(self) -> None:
        if not self._is_accepted:
            self._is_accepted = True
            await super().accept()

    async def send(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        if not self.is_closed:
            # The peer has said goodbye, and word of it is still in this socket's queue.
            with suppress(Disconnected):
                await super().send(text_data, bytes_data)

    async def hang_up(self, code: Close, reason: str) -> None:
        if not self.is_closed:
            # A refused handshake would tell an agent that its token is bad.
            await self.accept()
            # Daphne leaves the reason out of its close frame.
            await self.send(str(encode(Closing(reason))))
            self.is_closed = True
            # Daphne refuses a subclass of int, and would leave the socket open.
            await self.close(int(code), reason)

    async def _guarded(self, work: Work) -> None:
        try:
            await work()
        except StopConsumer:
            raise
        except ProtocolError as error:
            await self.hang_up(error.code, str(error))
        except Exception as error:
            # Where it happened, but not its text, which may quote a row.
            frames = "".join(traceback.format_tb(error.__traceback__))
            logger.error("A socket failed with %s\n%s", type(error).__name__, frames)
            await self.hang_up(Close.UNAVAILABLE, "The server cannot store or read data just now.")
