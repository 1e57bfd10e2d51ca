from django.db import models

from webapp.clinical.norms.models import Revocable
from webapp.people.patients.models import Patient


class Note(Revocable):
    """Something that may explain the trend, such as a change of medication."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="dated_notes")
    date = models.DateField()
    text = models.TextField()

    SITE_PATH = "patient__site"

    class Meta:
        ordering = ("date", "made_at")

    def __str__(self) -> str:
        return str(self.pk)
