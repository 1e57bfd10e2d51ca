"""The embedded channel layer, made cheap enough to carry every frame."""

import time
from contextlib import suppress
from typing import Any

from channels.exceptions import ChannelFull
from channels.layers import InMemoryChannelLayer

CLEAN_EVERY_S = 1.0


class LocalLayer(InMemoryChannelLayer):  # type: ignore[misc]
    _cleaned_at_s = 0.0

    async def group_send(self, group: str, message: dict[str, Any]) -> None:
        # The original starts a task for each member, though a send never waits.
        for channel in list(self.groups.get(group, ())):
            with suppress(ChannelFull):
                await self.send(channel, message)

    def _clean_expired(self) -> None:
        # The original walks every socket at every message, so its cost grows as their square.
        if time.monotonic() - self._cleaned_at_s > CLEAN_EVERY_S:
            self._cleaned_at_s = time.monotonic()
            super()._clean_expired()
