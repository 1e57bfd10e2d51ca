import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.core.queues import Queue


class Work(models.Model):
    """One request to a worker. Its state is in this row, and never in the broker's message."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Analysing")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    PENDING = (State.QUEUED, State.RUNNING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    state = models.CharField(max_length=8, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.FloatField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    # When it was last sent to the broker or, while it runs, last heard from.
    touched_at = models.DateTimeField(default=timezone.now)
    queue = models.CharField(max_length=8, choices=Queue, default=Queue.LONG)
    # When someone last asked for it. A row may be asked for again long after it was made.
    queued_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.pk} {self.state}"

    @property
    def is_pending(self) -> bool:
        return self.state in self.PENDING

    @property
    def is_done(self) -> bool:
        return self.state == self.State.DONE

    @property
    def status(self) -> dict[str, object]:
        """What a waiting page asks for."""
        return {"state": self.state, "pending": self.is_pending, "progress": self.progress}
