import uuid

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.models import Site, User
from webapp.people.patients.models import Patient

# Periodic examinations are at most two years apart; a larger number is a slip.
MAX_EVERY_DAYS = 731


def schedule_words(every_days: int | None) -> str:
    if every_days is None:
        return gettext("Before every shift")
    return ngettext("Every %(n)d day", "Every %(n)d days", every_days) % {"n": every_days}


class Employee(models.Model):
    """A patient's place on the roster. The name and the date of birth are the patient's."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.OneToOneField(Patient, models.CASCADE, related_name="employee")
    site = models.ForeignKey(Site, models.PROTECT, related_name="employees")
    badge = models.CharField(_("badge"), max_length=64)
    department = models.CharField(_("department"), max_length=150, blank=True)
    job = models.CharField(_("job"), max_length=150, blank=True)
    # None means before every shift.
    every_days = models.PositiveSmallIntegerField(
        _("days between screenings"),
        null=True,
        blank=True,
        validators=(MinValueValidator(1), MaxValueValidator(MAX_EVERY_DAYS)),
    )
    is_active = models.BooleanField(default=True)

    SITE_PATH = "site"

    class Meta:
        ordering = ("patient__folded_name", "badge")
        constraints = (models.UniqueConstraint(fields=("site", "badge"), name="badge_held_once"),)

    def __str__(self) -> str:
        return str(self.patient)

    @property
    def schedule(self) -> str:
        return schedule_words(self.every_days)


class Draft(models.Model):
    """An uploaded personnel file, kept only while its preview waits for an answer."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    uploaded_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)
    name = models.TextField()
    # Delimited text. A workbook is turned into it once, because reading one is slow.
    content = models.BinaryField()
    # Of a workbook: the sheet that was read, then the others that hold anything.
    sheets = models.JSONField(default=list)

    SITE_PATH = "site"

    def __str__(self) -> str:
        return str(self.pk)


class RefusedRow(models.Model):
    """A row that an import left out: only what tells whose it is, and only for a few days."""

    # The id that its draft had, so the preview's address goes on to show these rows.
    import_id = models.UUIDField(db_index=True)
    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    imported_at = models.DateTimeField()
    number = models.PositiveIntegerField()
    badge = models.TextField()
    name = models.TextField()
    reason = models.TextField()

    SITE_PATH = "site"

    class Meta:
        ordering = ("number",)

    def __str__(self) -> str:
        return f"{self.import_id} {self.number}"
