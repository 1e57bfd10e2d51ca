import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone


class Run(models.Model):
    """A signal that a page is waiting for. The row goes as soon as the page has its outcome."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # It names the settings, so that asking twice finds one run.
    command = models.TextField()
    settings = models.JSONField()
    sent_at = models.DateTimeField(default=timezone.now)
    outcome = models.JSONField(null=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=("user", "command"), name="one_like_run"),)

    def __str__(self) -> str:
        return self.command
