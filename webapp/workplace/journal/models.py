from django.db import models

from webapp.people.accounts.models import Site


class Timetable(models.Model):
    """A site's shifts from one moment on. Earlier rows stay, so past entries keep their shift."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="timetables")
    since = models.DateTimeField()
    # Each shift's name, and its start on the site's clock as "HH:MM".
    starts = models.JSONField()
    lead_minutes = models.PositiveSmallIntegerField()

    SITE_PATH = "site"

    class Meta:
        ordering = ("since",)

    def __str__(self) -> str:
        return ", ".join(self.starts)
