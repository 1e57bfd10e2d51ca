import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.models import Site


class Sex(models.TextChoices):
    FEMALE = "female", _("Female")
    MALE = "male", _("Male")
    OTHER = "other", _("Other")


class Patient(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="patients")
    family_name = models.CharField(_("family name"), max_length=100)
    given_name = models.CharField(_("given names"), max_length=100, blank=True)
    birth_date = models.DateField(_("date of birth"), null=True, blank=True)
    sex = models.CharField(_("sex"), max_length=8, choices=Sex, blank=True)
    identifier = models.CharField(_("record number"), max_length=64, blank=True)
    notes = models.TextField(_("notes"), max_length=4000, blank=True)
    # Folded by `services.save_patient`, for searching and sorting.
    folded_name = models.TextField(editable=False)
    folded_identifier = models.TextField(editable=False)
    is_synthetic = models.BooleanField(default=False, editable=False)
    is_archived = models.BooleanField(default=False, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    SITE_PATH = "site"

    class Meta:
        ordering = ("folded_name", "id")
        indexes = (models.Index(fields=("site", "is_archived", "folded_name")),)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.family_name, self.given_name)))

    def get_absolute_url(self) -> str:
        return reverse("history:patient", args=[self.pk])

    @property
    def age(self) -> int | None:
        if (born := self.birth_date) is None:
            return None
        today = timezone.localdate(timezone=self.site.zone)
        return today.year - born.year - ((today.month, today.day) < (born.month, born.day))
