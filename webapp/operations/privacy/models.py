from django.db import models
from django.utils import timezone


class Erasure(models.Model):
    """What is left to do once a person's rows are gone.

    It is committed with their deletion, so a crash cannot make anyone forget the files.
    """

    patient_id = models.UUIDField(primary_key=True)
    erased_at = models.DateTimeField(default=timezone.now)
    # Paths in the storage. They hold ids only. A file's may end in *.
    folders = models.JSONField(default=list)
    files = models.JSONField(default=list)
    # The files were deleted, and the database's own file was rewritten.
    is_done = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.patient_id)
