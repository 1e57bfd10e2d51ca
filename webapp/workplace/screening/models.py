import uuid

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.acquisition.live.models import LiveSession
from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.models import Site
from webapp.workplace.roster.models import Employee


class Decision(models.TextChoices):
    FIT = "fit", _("Fit")
    REPEAT = "repeat", _("Repeat after rest")
    REFER = "refer", _("Refer")
    # Only a clinician says this, in answer to a referral.
    NOT_FIT = "not_fit", _("Not fit")


# Each decision's colour, by its class in the style sheet.
DECISION_TONES: dict[str, str] = {
    Decision.FIT: "normal",
    Decision.REPEAT: "borderline",
    Decision.REFER: "attention",
    Decision.NOT_FIT: "failed",
}
AT_STATION = (Decision.FIT, Decision.REPEAT, Decision.REFER)
WHILE_HELD = (Decision.REPEAT, Decision.REFER)
OUTCOMES = (Decision.FIT, Decision.REPEAT, Decision.NOT_FIT)


class Kind(models.TextChoices):
    DECISION = "decision", _("Decision")
    CORRECTION = "correction", _("Correction")
    OUTCOME = "outcome", _("Outcome of a referral")


class Alcohol(models.TextChoices):
    NEGATIVE = "negative", _("Negative")
    POSITIVE = "positive", _("Positive")


CHECKS = ("systolic_mmhg", "diastolic_mmhg", "temperature_c", "alcohol", "complaints")


def _between(low: int, high: int) -> list[MinValueValidator | MaxValueValidator]:
    message = _("This is outside what can be measured. Check it for a slip.")
    return [MinValueValidator(low, message), MaxValueValidator(high, message)]


class Checks(models.Model):
    """What the screener measures and asks. These ranges catch slips; they judge nobody."""

    systolic_mmhg = models.PositiveSmallIntegerField(
        _("systolic, mmHg"), null=True, blank=True, validators=_between(50, 300)
    )
    diastolic_mmhg = models.PositiveSmallIntegerField(
        _("diastolic, mmHg"), null=True, blank=True, validators=_between(20, 200)
    )
    temperature_c = models.FloatField(
        _("temperature, °C"), null=True, blank=True, validators=_between(30, 43)
    )
    alcohol = models.CharField(_("alcohol test"), max_length=8, choices=Alcohol, blank=True)
    complaints = models.CharField(_("complaints"), max_length=300, blank=True)

    class Meta:
        abstract = True


class Screening(Checks):
    """One visit to the station. Its checks are a draft until an entry copies them."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    employee = models.ForeignKey(Employee, models.CASCADE, related_name="screenings")
    site = models.ForeignKey(Site, models.PROTECT, related_name="screenings")
    started_at = models.DateTimeField(default=timezone.now)
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    # Its last entry. Without one the visit is waiting.
    latest = models.OneToOneField("Entry", models.SET_NULL, null=True, related_name="in_force_for")

    SITE_PATH = "site"

    class Meta:
        ordering = ("-started_at",)
        indexes = (
            models.Index(fields=("site", "started_at")),
            models.Index(fields=("employee", "started_at"), name="visits_of_a_person"),
        )

    def __str__(self) -> str:
        return str(self.pk)

    def get_absolute_url(self) -> str:
        return reverse("screening:visit", args=[self.pk])


class Take(models.Model):
    """One attempt at a visit's ECG: a live session, or a recording that came another way."""

    screening = models.ForeignKey(Screening, models.CASCADE, related_name="takes")
    session = models.OneToOneField(LiveSession, models.CASCADE, null=True, related_name="take")
    recording = models.OneToOneField(Recording, models.CASCADE, null=True, related_name="take")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return str(self.pk)


class Entry(Checks):
    """A line of the journal. Triggers refuse to change it, or to delete it without a `Gap`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    screening = models.ForeignKey(Screening, models.CASCADE, related_name="entries")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    occurred_at = models.DateTimeField()
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.DECISION, db_index=True)
    # An outcome that release 0.1.0 wrote was given in sight of its own visit alone.
    answers_all_visits = models.BooleanField(default=False)
    corrects = models.OneToOneField("self", models.CASCADE, null=True, related_name="replaced_by")
    decision = models.CharField(max_length=8, choices=Decision, db_index=True)
    # What the software said at the visit, and its reasons as a list of sentences.
    suggestion = models.CharField(max_length=8, choices=Decision)
    reasons = models.JSONField(default=list)
    # How many of them, from the first, speak against "fit". Release 0.1.0 did not count.
    warning_count = models.PositiveSmallIntegerField(null=True)
    # Typed, for an override, a correction or an outcome.
    reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    # It may have been moved to another person and erased with them. The entry stays as it is.
    recording = models.ForeignKey(
        Recording, models.DO_NOTHING, null=True, related_name="+", db_constraint=False
    )
    # Copies of what may change later.
    name = models.TextField()
    badge = models.TextField()
    department = models.TextField(blank=True)
    job = models.TextField(blank=True)
    decider_name = models.TextField()
    is_synthetic = models.BooleanField(default=False)

    SITE_PATH = "site"

    class Meta:
        ordering = ("occurred_at", "at")
        indexes = (models.Index(fields=("site", "occurred_at")),)

    def __str__(self) -> str:
        return str(self.pk)

    @property
    def warnings(self) -> list[str]:
        return list(self.reasons[: self.warning_count])


class Gap(models.Model):
    """Where an entry stood until its person was erased. It says when, and nothing else."""

    # The entry's.
    id = models.UUIDField(primary_key=True)
    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    occurred_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.pk)
