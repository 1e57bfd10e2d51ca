import uuid
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from webapp.core.queues import Queue


class Worker(models.Model):
    """One worker process. It removes its row when it stops, unless it is killed."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    queue = models.CharField(max_length=8, choices=Queue)
    host = models.CharField(max_length=255)
    pid = models.PositiveIntegerField()
    # Tells whether it has the web server's secret key, and nothing of the key.
    key_mark = models.CharField(max_length=16)
    started_at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("-seen_at",)

    def __str__(self) -> str:
        return f"{self.host}:{self.pid}"

    @property
    def is_alive(self) -> bool:
        # Four rounds of its periodic work.
        return timezone.now() - self.seen_at < timedelta(seconds=2 * settings.SILENCE_S)
