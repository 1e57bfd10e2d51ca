import uuid
from datetime import timedelta
from typing import Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analysis.options import HIGHEST_HIGH_PASS_HZ
from webapp.people.accounts.models import Site, User
from webapp.people.patients.models import Patient

# An open socket notes a contact this often. A killed web process notes no disconnection,
# so a recorder that has missed three contacts counts as offline.
CONTACT_INTERVAL = timedelta(seconds=5)
SILENCE = 3 * CONTACT_INTERVAL


class RecorderQuerySet(models.QuerySet["Recorder"]):
    def in_use(self) -> Self:
        """Keep those that an agent may connect as. Revoking and retiring erase the token."""
        return self.exclude(token_hash="")

    def for_patient(self, patient: Patient) -> Self:
        """Keep simulated and real apart: removing the examples must delete nothing real."""
        alike = self.in_use().filter(site=patient.site_id, is_synthetic=patient.is_synthetic)
        return alike.filter(models.Q(assigned_to=None) | models.Q(assigned_to=patient))


class Recorder(models.Model):
    class State(models.TextChoices):
        ONLINE = "online", _("Online")
        OFFLINE = "offline", _("Offline")
        UNPAIRED = "unpaired", _("Not paired")
        REVOKED = "revoked", _("Revoked")
        RETIRED = "retired", _("Retired")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    site = models.ForeignKey(Site, models.PROTECT, related_name="recorders", verbose_name=_("site"))
    name = models.CharField(_("name"), max_length=64)
    next_service_on = models.DateField(_("next service"), null=True, blank=True)
    # It overrules what the driver declares; 0 says that there is none.
    high_pass_hz = models.FloatField(
        _("high-pass filter (Hz)"),
        null=True,
        blank=True,
        validators=(MinValueValidator(0), MaxValueValidator(HIGHEST_HIGH_PASS_HZ)),
    )
    is_synthetic = models.BooleanField(default=False, editable=False)
    # It is in this person's home, and serves nobody else.
    assigned_to = models.OneToOneField(
        Patient, models.SET_NULL, null=True, editable=False, related_name="assigned_recorder"
    )
    revoked_at = models.DateTimeField(null=True, editable=False)
    retired_at = models.DateTimeField(null=True, editable=False)

    token_hash = models.CharField(max_length=64, db_index=True, editable=False)
    code_hash = models.CharField(max_length=64, db_index=True, editable=False)
    code_expires_at = models.DateTimeField(null=True, editable=False)
    code_issued_by = models.ForeignKey(User, models.PROTECT, "+", null=True, editable=False)

    # The channel name of the agent's socket, while one is open.
    connection = models.TextField(editable=False)
    last_contact_at = models.DateTimeField(null=True, editable=False)

    # What the agent said last. Each channel holds the fields of a protocol `Signal`.
    agent_version = models.TextField(editable=False)
    driver = models.TextField(editable=False)
    device = models.TextField(editable=False)
    channels = models.JSONField(default=list, editable=False)
    rate_hz = models.FloatField(null=True, editable=False)
    trouble = models.TextField(editable=False)

    objects = RecorderQuerySet.as_manager()

    SITE_PATH = "site"

    class Meta:
        ordering = ("name", "id")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("recorders:detail", args=[self.pk])

    @property
    def group(self) -> str:
        """The channel group that the agent's socket joins."""
        return f"recorder.{self.pk.hex}"

    @property
    def is_online(self) -> bool:
        heard = self.last_contact_at
        return bool(self.connection and heard and timezone.now() - heard < SILENCE)

    @property
    def state(self) -> State:
        if self.retired_at:
            return self.State.RETIRED
        if not self.token_hash:
            return self.State.REVOKED if self.revoked_at else self.State.UNPAIRED
        return self.State.ONLINE if self.is_online else self.State.OFFLINE

    @property
    def is_playback(self) -> bool:
        """Whether its signal comes from a file or a model, and not from electrodes."""
        return self.driver in ("replay", "synthetic")

    @property
    def is_in_session(self) -> bool:
        awaited = self.sessions.filter(awaits_agent=True)
        if self.is_online:
            # A connected agent delivers at once, so a long silence means that it holds nothing.
            awaited = awaited.filter(heard_at__gt=timezone.now() - timedelta(minutes=10))
        return bool(self.token_hash) and awaited.exists()

    @property
    def is_service_overdue(self) -> bool:
        if self.retired_at or self.next_service_on is None:
            return False
        return self.next_service_on < timezone.localdate(timezone=self.site.zone)


class WrongCode(models.Model):
    """A failed attempt to pair. Rows, unlike a cache, count across processes and restarts."""

    address = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.at:%Y-%m-%d %H:%M} {self.address}"
