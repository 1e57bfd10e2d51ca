"""A worker's sign of life. It goes to the database, which every installation has."""

import os
import socket
from datetime import timedelta

from django.utils import timezone
from django.utils.crypto import salted_hmac

from webapp.operations.status.models import Worker

# Not an import path: what was signed with it must stay valid.
SALT = "webapp.status.presence"

# A killed worker stays listed for this long, so that an administrator can see when it was lost.
FORGET_AFTER = timedelta(days=1)


def key_mark() -> str:
    return salted_hmac(SALT, "", algorithm="sha256").hexdigest()[:16]


class Presence:
    def __init__(self, queue: str) -> None:
        self._row = Worker(
            queue=queue, host=socket.gethostname(), pid=os.getpid(), key_mark=key_mark()
        )

    def renew(self) -> None:
        self._row.seen_at = timezone.now()
        self._row.save()
        Worker.objects.filter(seen_at__lt=self._row.seen_at - FORGET_AFTER).delete()

    def end(self) -> None:
        Worker.objects.filter(pk=self._row.pk).delete()
