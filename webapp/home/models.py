from django.conf import settings
from django.db import models
from django.utils import timezone

from webapp.people.patients.models import Patient


class Access(models.Model):
    """Ties an account to the one person whom it may see. Ending it deactivates the account."""

    patient = models.OneToOneField(Patient, models.CASCADE, related_name="home_access")
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    invited_at = models.DateTimeField(default=timezone.now)

    SITE_PATH = "patient__site"

    def __str__(self) -> str:
        return str(self.patient_id)
