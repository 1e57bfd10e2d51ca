from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from webapp.core.jobs.models import Work
from webapp.ecg.recordings.models import Condition, Recording
from webapp.people.accounts.models import Site, User
from webapp.people.patients.models import Patient


class Batch(Work):
    """One upload. Its work is to unpack the files and sort them into items."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="batches")
    # Whom all the files are for, if the upload began on a patient's page.
    patient = models.ForeignKey(Patient, models.PROTECT, null=True, related_name="+")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # The `name` and stored `path` of each file as it came.
    files = models.JSONField(default=list)
    condition = models.CharField(max_length=8, choices=Condition)
    rate_hz = models.FloatField(null=True)
    unit = models.CharField(max_length=8, blank=True)
    # Its files are gone: each was saved as a recording, or someone chose to discard it.
    is_closed = models.BooleanField(default=False)

    SITE_PATH = "site"

    def get_absolute_url(self) -> str:
        return reverse("batches:detail", args=[self.pk])

    @property
    def folder(self) -> str:
        return f"batches/{self.pk}"


class Outcome(models.TextChoices):
    READY = "ready", _("Ready")
    UNMATCHED = "unmatched", _("No patient")
    QUESTION = "question", _("Needs an answer")
    CONFLICT = "conflict", _("Identity differs")
    DUPLICATE = "duplicate", _("Duplicate")
    SAVED = "saved", _("Saved")


class Item(Work):
    """The files of one recording. Its work is to read them and, once confirmed, to save them."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="items")
    number = models.PositiveIntegerField()
    # As `Batch.files`. A name starts with the zip and the folders that the file was in.
    files = models.JSONField(default=list)
    # Empty until it has been read, and for a file that cannot be.
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    remark = models.TextField(blank=True)
    patient = models.ForeignKey(Patient, models.PROTECT, null=True, related_name="+")
    is_matched_by_file_name = models.BooleanField(default=False)
    # What the file says.
    person = models.TextField(blank=True)
    format = models.TextField(blank=True)
    recorded_at = models.DateTimeField(null=True)
    samples_sha256 = models.CharField(max_length=64, blank=True)
    confirmed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # What it was saved as, or what it is a duplicate of.
    recording = models.ForeignKey(Recording, models.SET_NULL, null=True, related_name="+")

    SITE_PATH = "batch__site"

    class Meta:
        ordering = ("number",)

    @property
    def name(self) -> str:
        return str(self.files[0]["name"])

    @property
    def is_ready(self) -> bool:
        return self.is_done and self.outcome == Outcome.READY

    @property
    def is_saved(self) -> bool:
        return self.outcome == Outcome.SAVED

    @property
    def can_be_settled(self) -> bool:
        is_stored = all(file["path"] for file in self.files)
        return is_stored and not (self.is_pending or self.is_saved or self.batch.is_closed)
