"""The broker: a queue's length on Redis or files, and the file transport that is the default."""

import time
import uuid
from pathlib import Path
from typing import Any

from celery import Celery
from kombu.transport import filesystem
from kombu.utils.json import dumps


def length(app: Celery, queue: str) -> int:
    """Return how many messages wait in the queue, or raise if the broker does not answer."""
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        return int(connection.default_channel.queue_declare(queue).message_count)


class Channel(filesystem.Channel):
    """Messages appear whole. kombu's own are created and then written, so that a worker which
    polls in between reads an empty file and stops.
    """

    def _put(self, queue: str, payload: Any, **_: Any) -> None:  # type: ignore[override]
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}.draft"
        draft.write_text(dumps(payload), encoding="utf-8")
        draft.rename(draft.with_suffix(f".{queue}.msg"))


class Transport(filesystem.Transport):
    Channel = Channel
