"""Bounding the requests that one process serves at once. The others wait their turn.

Django gives each request a thread and a database connection of its own, without limit, so a
burst would use up PostgreSQL's connections for every process. A pool would bound them too, but
would make each request wait out its time limit while the database is away.
"""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

REQUESTS_AT_ONCE = 16


class ConcurrencyLimit:
    def __init__(self, application: Callable[..., Awaitable[None]]) -> None:
        self._application = application
        self._places = asyncio.Semaphore(REQUESTS_AT_ONCE)

    async def __call__(self, *connection: Any) -> None:
        # Daphne holds the whole body by now, and buffers the answer: a slow client takes no place.
        async with self._places:
            await self._application(*connection)
