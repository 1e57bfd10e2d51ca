"""Telling sockets in any process that the database changed. They poll too, so one may be lost."""

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import transaction


def send(group: str, kind: str = "changed") -> None:
    """Send it once the transaction has committed, so that there is something to see."""

    def now() -> None:
        async_to_sync(get_channel_layer().group_send)(group, {"type": kind})

    transaction.on_commit(now, robust=True)
