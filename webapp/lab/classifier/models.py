import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from webapp.ecg.recordings.models import Recording
from webapp.ecg.studies.models import Study
from webapp.people.accounts.models import Site

LONGEST_CLASS_NAME = 60


class Label(models.Model):
    """A recording's class. A site's classes are the names in use there."""

    recording = models.OneToOneField(Recording, models.CASCADE, related_name="class_label")
    name = models.CharField(max_length=LONGEST_CLASS_NAME)

    def __str__(self) -> str:
        return str(self.pk)


class Classifier(models.Model):
    """One training. Its study holds the examples, the evaluation and the network's arrays."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="classifiers")
    version = models.PositiveIntegerField()
    study = models.OneToOneField(Study, models.CASCADE, related_name="+")
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)
    is_on = models.BooleanField(default=False)

    SITE_PATH = "site"

    class Meta:
        ordering = ("-version",)
        constraints = (
            models.UniqueConstraint(fields=("site", "version"), name="one_model_a_version"),
            models.UniqueConstraint(
                fields=("site",), condition=models.Q(is_on=True), name="one_model_on_a_site"
            ),
        )

    def __str__(self) -> str:
        return str(self.version)

    def get_absolute_url(self) -> str:
        return reverse("classifier:model", args=[self.pk])

    @property
    def beats_chance(self) -> bool:
        return bool(self.study.summary and self.study.summary["beats_chance"])


class RemovedModel(models.Model):
    """What stays of a model that learnt from someone who was erased. It says nothing of whom."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="removed_models")
    version = models.PositiveIntegerField()
    started_at = models.DateTimeField()

    class Meta:
        ordering = ("-version",)

    def __str__(self) -> str:
        return str(self.version)
