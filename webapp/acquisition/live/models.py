import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.acquisition.recorders.models import Recorder
from webapp.ecg.recordings.models import Condition, Recording
from webapp.people.patients.models import Patient


class State(models.TextChoices):
    OPEN = "open", _("Recording")
    SAVED = "saved", _("Saved")
    TESTED = "tested", _("Test ended")
    EMPTY = "empty", _("Nothing was recorded")
    DISCARDED = "discarded", _("Discarded")


class LiveSession(models.Model):
    """One use of a recorder. Its id names the recording in the agent's protocol."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    recorder = models.ForeignKey(Recorder, models.CASCADE, related_name="sessions")
    # None in a signal test. It never changes, so samples cannot reach another patient.
    patient = models.ForeignKey(Patient, models.CASCADE, null=True, related_name="live_sessions")
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)
    condition = models.CharField(max_length=8, choices=Condition, default=Condition.REST)
    length_s = models.PositiveSmallIntegerField()
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    stopped_at = models.DateTimeField(null=True)

    # From the agent's hello, once the agent has been told to start.
    driver = models.CharField(max_length=64, blank=True)
    device = models.TextField(blank=True)
    channels = models.JSONField(default=list)
    rate_hz = models.FloatField(null=True)
    # From its latest status.
    lead_off = models.BooleanField(default=False)
    trouble = models.TextField(blank=True)

    heard_at = models.DateTimeField(default=timezone.now)
    # The agent may still hold samples. This outlasts OPEN if the sweep gave up waiting.
    awaits_agent = models.BooleanField(default=True)
    # Frames have come that no original holds yet.
    has_new_frames = models.BooleanField(default=False)

    # Filled in when the session is closed.
    received_samples = models.PositiveIntegerField(default=0)
    lost_samples = models.PositiveIntegerField(default=0)
    # Why it ended before its length, in words for the user.
    cut_short = models.TextField(blank=True)
    recording = models.OneToOneField(
        Recording, models.SET_NULL, null=True, related_name="live_session"
    )

    # The patient's, since a recorder may move. A signal test has none: see access.py.
    SITE_PATH = "patient__site"

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("recorder",),
                condition=models.Q(state="open"),
                name="one_open_session_a_recorder",
            ),
        )
        indexes = (
            models.Index(
                fields=("heard_at",), condition=models.Q(awaits_agent=True), name="awaited_sessions"
            ),
        )

    def __str__(self) -> str:
        return f"{self.pk} {self.state}"

    def get_absolute_url(self) -> str:
        return reverse("live:test_page" if self.is_test else "live:page", args=[self.pk])

    @property
    def is_test(self) -> bool:
        return self.patient_id is None

    @property
    def is_open(self) -> bool:
        return self.state == State.OPEN

    @property
    def group(self) -> str:
        """The channel group of its viewers."""
        return f"live.{self.pk.hex}"


class StoredFrame(models.Model):
    """A frame as it came. It is kept until an original holds the whole recording."""

    session = models.ForeignKey(LiveSession, models.CASCADE, related_name="frames", db_index=False)
    sequence = models.PositiveIntegerField()
    data = models.BinaryField()

    class Meta:
        ordering = ("sequence",)
        constraints = (
            models.UniqueConstraint(fields=("session", "sequence"), name="frame_stored_once"),
        )

    def __str__(self) -> str:
        return f"{self.session_id} {self.sequence}"
