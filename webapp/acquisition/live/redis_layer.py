"""The Redis channel layer, made to drop messages instead of sockets while Redis is down.

The stock one raises into the socket that sends or joins, which would stop every live recording.
It also waits out a round trip for each message in turn, which a busy loop cannot afford.
"""

import asyncio
import logging
import time
from contextlib import suppress
from typing import Any

from channels_redis.pubsub import RedisPubSubChannelLayer, RedisSingleShardConnection
from redis.asyncio import Redis
from redis.asyncio.client import PubSub
from redis.exceptions import RedisError

logger = logging.getLogger(__name__)

TIMEOUT_S = 2
RETRY_S = 0.5
# A ping, which finds a connection that was dropped silently.
CHECK_EVERY_S = 15
FAILURES = RedisError, OSError


class RedisLayer(RedisPubSubChannelLayer):  # type: ignore[misc]
    def _get_layer(self) -> Any:
        layer = super()._get_layer()
        if not isinstance(layer._shards[0], ShardConnection):
            layer._shards = [ShardConnection(shard.host, layer) for shard in layer._shards]
        return layer


class ShardConnection(RedisSingleShardConnection):  # type: ignore[misc]
    """One event loop's connections to Redis: one that sends, and one that listens."""

    def __init__(self, host: dict[str, str], layer: Any) -> None:
        super().__init__(host, layer)
        self._client = Redis.from_url(
            host["address"],
            socket_timeout=TIMEOUT_S,
            socket_connect_timeout=TIMEOUT_S,
            health_check_interval=CHECK_EVERY_S,
        )
        self._outbox: list[tuple[str, bytes]] = []
        self._next_batch: asyncio.Task[None] | None = None
        self._sending = asyncio.Lock()
        self._paused_until_s = 0.0
        self._wanted: set[str] = set()
        self._listener: asyncio.Task[None] | None = None
        self._has_tried = asyncio.Event()
        self._listening: PubSub | None = None

    async def publish(self, channel: str, message: bytes) -> None:
        self._outbox.append((channel, message))
        self._next_batch = self._next_batch or asyncio.create_task(self._send_batch())
        await asyncio.shield(self._next_batch)

    async def subscribe(self, channel: str) -> None:
        self._listener = self._listener or asyncio.create_task(self._keep_listening())
        await self._has_tried.wait()
        self._wanted.add(channel)
        await self._send_command("subscribe", channel)

    async def unsubscribe(self, channel: str) -> None:
        self._wanted.discard(channel)
        await self._send_command("unsubscribe", channel)

    async def flush(self) -> None:
        if listener := self._listener:
            self._listener = None
            listener.cancel()
            await asyncio.wait([listener])
        self._has_tried.clear()
        self._wanted.clear()
        await self._client.aclose()

    async def _send_batch(self) -> None:
        async with self._sending:
            batch, self._outbox, self._next_batch = self._outbox, [], None
            if (began_s := time.monotonic()) < self._paused_until_s:
                return
            pipeline = self._client.pipeline(transaction=False)
            for channel, message in batch:
                pipeline.publish(channel, message)
            try:
                await pipeline.execute()
            except FAILURES:
                # Pause three times as long as this took, so a hung Redis costs a quarter at most.
                now_s = time.monotonic()
                self._paused_until_s = now_s + max(RETRY_S, 3 * (now_s - began_s))

    async def _send_command(self, command: str, channel: str) -> None:
        if pubsub := self._listening:
            try:
                await getattr(pubsub, command)(channel)
            except FAILURES:
                if pubsub is self._listening:
                    self._listening = None

    async def _keep_listening(self) -> None:
        is_reported = False
        while True:
            pubsub = self._client.pubsub(ignore_subscribe_messages=True)
            try:
                await pubsub.connect()  # type: ignore[no-untyped-call]
                self._listening, is_reported = pubsub, False
                self._has_tried.set()
                if self._wanted:
                    await pubsub.subscribe(*self._wanted)
                while self._listening:
                    self._receive_message(await pubsub.get_message(timeout=1))
            except Exception as error:
                if not is_reported:
                    logger.warning("Redis is not answering: %s", type(error).__name__)
                is_reported = True
            finally:
                self._listening = None
                self._has_tried.set()
                with suppress(*FAILURES):
                    await pubsub.aclose()
            await asyncio.sleep(RETRY_S)
