import uuid

from django.db import models
from django.utils import timezone

from webapp.core.jobs.models import Work
from webapp.ecg.recordings.models import Job, Recording
from webapp.people.accounts.models import Site


class Run(models.Model):
    """One pass over a site's outdated recordings, in the order of their ids."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="reanalyses")
    started_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)
    was_stopped = models.BooleanField(default=False)
    # How many were outdated at the start.
    total = models.PositiveIntegerField()
    # The id up to which it has come.
    reached = models.UUIDField(default=uuid.UUID(int=0))

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.UniqueConstraint(
                fields=("site",), condition=models.Q(ended_at=None), name="one_open_reanalysis"
            ),
        )

    def __str__(self) -> str:
        return str(self.pk)


class Step(Work):
    """One recording of a run. It is no `Job`, so a clinician can sign and correct meanwhile."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="steps")
    recording = models.ForeignKey(Recording, models.CASCADE, related_name="+")
    # What it put in view. None if it failed, or left the recording alone.
    job = models.OneToOneField(Job, models.CASCADE, null=True, related_name="+")
    # The result that it replaced was waiting for no clinician.
    was_routine = models.BooleanField(default=False)
