import uuid
from typing import Self, TypeVar

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings.models import Recording
from webapp.people.patients.models import Patient

Row = TypeVar("Row", bound=models.Model)


class Status(models.TextChoices):
    LEARNING = "learning", _("No norm yet")
    WITHIN = "within", _("Within the norm")
    ABOVE = "above", _("Above the norm")
    BELOW = "below", _("Below the norm")
    DRIFTING = "drifting", _("Drifting")


DEPARTURES = (Status.ABOVE, Status.BELOW, Status.DRIFTING)


class Standing(models.Model):
    """A recording against the norm of those before it. `services.refresh` alone writes it."""

    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="standing"
    )
    status = models.CharField(max_length=8, choices=Status)
    centre = models.FloatField(null=True)
    low = models.FloatField(null=True)
    high = models.FloatField(null=True)
    change = models.FloatField(null=True)
    drift = models.FloatField(null=True)
    # How many more recordings the norm needed after this one.
    needed = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.pk} {self.status}"

    @property
    def departs(self) -> bool:
        return self.status in DEPARTURES


class RevocableQuerySet(models.QuerySet[Row]):
    def in_force(self) -> Self:
        return self.filter(undone_at=None)


class Revocable(models.Model):
    """A clinician's entry. Undoing keeps the row, because the audit log holds no clinical text."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)
    undone_at = models.DateTimeField(null=True)

    objects = RevocableQuerySet.as_manager()

    class Meta:
        abstract = True


class Exclusion(Revocable):
    """The recording is not judged, and no other is judged against it."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="exclusions")
    reason = models.CharField(_("reason"), max_length=300)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("recording",), condition=models.Q(undone_at=None), name="one_exclusion"
            ),
        )

    def __str__(self) -> str:
        return str(self.pk)


class Restart(Revocable):
    """Recordings from this moment on make a new norm. Earlier ones keep their standing."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="restarts")
    starts_at = models.DateTimeField(_("start again from"))
    reason = models.CharField(_("reason"), max_length=300)

    SITE_PATH = "patient__site"

    class Meta:
        ordering = ("starts_at",)

    def __str__(self) -> str:
        return str(self.pk)


class AcceptanceQuerySet(RevocableQuerySet["Acceptance"]):
    def with_end(self) -> Self:
        """Add `restarted_at`: when a restart of the norm ended each acceptance, if one has."""
        later = Restart.objects.in_force().filter(
            patient=models.OuterRef("patient"), made_at__gte=models.OuterRef("made_at")
        )
        return self.annotate(
            restarted_at=models.Subquery(later.order_by("made_at").values("made_at")[:1])
        )

    def in_force(self) -> Self:
        return self.with_end().filter(models.Q(undone_at=None, restarted_at=None))


class Acceptance(Revocable):
    """A clinician's word that this norm, with these findings, is usual for the person."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="acceptances")
    lead = models.TextField()
    device = models.TextField(blank=True)
    # Each as `usual.key_of` names it.
    findings = models.JSONField(default=list)

    objects = AcceptanceQuerySet.as_manager()  # type: ignore[misc]

    SITE_PATH = "patient__site"

    class Meta:
        ordering = ("made_at",)

    def __str__(self) -> str:
        return str(self.pk)
