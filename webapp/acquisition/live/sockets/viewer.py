"""The browser's end of the bridge. It gets the session's state as JSON, and frames as they came."""

import asyncio
import json
from contextlib import suppress
from importlib import import_module
from typing import Any

from django.conf import settings
from django.http import HttpRequest

from devices.protocol import Close, ProtocolError
from webapp.acquisition.live import access, snapshot
from webapp.acquisition.live.database import in_database
from webapp.acquisition.live.models import LiveSession
from webapp.acquisition.live.sockets.base import Event, Socket
from webapp.core.hosting import is_own_origin
from webapp.people.accounts.sign_ins import services as sign_ins

# How soon a viewer learns of a change that sends no event, such as one by the sweep.
LOOK_EVERY_S = 5
# Frames that were relayed just before a viewer came are stored a moment after it.
SOON_S = 0.3


class ViewerSocket(Socket):
    def __init__(self) -> None:
        super().__init__()
        self._must_look = asyncio.Event()
        self._user_group = ""
        # The browser has every frame up to this one, and those in `_ahead`.
        self._through = 0
        self._ahead: set[int] = set()

    async def connect(self) -> None:
        is_own_page = is_own_origin(self.header(b"origin"), self.header(b"host"))
        session = await in_database(self._admit)(first=True) if is_own_page else None
        if session is None:
            await self.close()
            return
        await self.join(session.group)
        await self.join(self._user_group)
        await self.accept()
        self.run_in_background([self._keep_looking])

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        raise ProtocolError("This socket takes no messages.")

    async def changed(self, _: Event) -> None:
        self._must_look.set()

    async def frame(self, event: Event) -> None:
        await self._show(event["sequence"], event["data"])

    async def _show(self, sequence: int, data: bytes) -> None:
        if sequence <= self._through or sequence in self._ahead:
            return
        self._ahead.add(sequence)
        while self._through + 1 in self._ahead:
            self._through += 1
            self._ahead.remove(self._through)
        await self.send(bytes_data=data)

    async def _keep_looking(self) -> None:
        pause_s = SOON_S
        while not self.is_closed:
            self._must_look.clear()
            if (seen := await in_database(self._look)(self._through)) is None:
                await self.hang_up(Close.UNAUTHORISED, "You may no longer watch this recording.")
                return
            state, missed = seen
            await self.send(json.dumps(state))
            for sequence, data in missed:
                await self._show(sequence, bytes(data))
            with suppress(TimeoutError):
                await asyncio.wait_for(self._must_look.wait(), pause_s)
            # A hole means that those frames are still on their way to the database.
            pause_s = min(2 * pause_s, LOOK_EVERY_S) if self._ahead else LOOK_EVERY_S

    def _look(self, through: int) -> tuple[dict[str, Any], list[tuple[int, Any]]] | None:
        """Return the state, and the frames from before a reload or that the relay dropped."""
        if (session := self._admit()) is None:
            return None
        missed = session.frames.filter(sequence__gt=through).values_list("sequence", "data")
        return snapshot.of(session), list(missed)

    def _admit(self, *, first: bool = False) -> LiveSession | None:
        """Read the sign-in afresh each time, so that signing out ends the watching."""
        request = HttpRequest()
        key = self.scope["cookies"].get(settings.SESSION_COOKIE_NAME)
        request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
        sign_in = sign_ins.current(request)
        if sign_in is None or sign_in.is_wall_board:
            return None
        user = sign_in.user
        session = access.watched(user, self.scope["url_route"]["kwargs"]["pk"])
        if session and first:
            self._user_group = user.group
            access.record_watching(user, session)
        return session
