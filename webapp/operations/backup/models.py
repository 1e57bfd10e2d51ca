from django.db import models
from django.utils import timezone


class Backup(models.Model):
    """One finished archive."""

    finished_at = models.DateTimeField(default=timezone.now)
    size_bytes = models.PositiveBigIntegerField()
    # Stored files that were missing or damaged before it was made.
    faulty_files = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ("-finished_at",)

    def __str__(self) -> str:
        return self.finished_at.isoformat()
