from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from webapp.ecg.recordings.models import Job, Recording, Result, Revision
from webapp.people.accounts.models import Site
from webapp.people.patients.models import Sex


class Urgency(models.IntegerChoices):
    """Why a recording waits, most urgent first. The gaps are for further reasons."""

    URGENT = 10, _("Urgent")
    ATTENTION = 20, _("Needs attention")
    # It could hide anything, and the person may still be there to record again.
    FAILED = 30, _("Failed")
    CHANGED = 40, _("Changed since signing")
    DEPARTS = 50, _("Departs from the norm")
    UNREADABLE = 60, _("Unreadable")
    BORDERLINE = 70, _("Borderline")
    NORMAL = 80, _("No findings")
    PENDING = 90, _("Being analysed")


def urgencies() -> list[tuple[int, object]]:
    """Choices behind a function stay out of migrations."""
    return list(Urgency.choices)


class Item(models.Model):
    """A recording that waits for a clinician. Only `triage.refresh` writes these rows."""

    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="worklist_item"
    )
    urgency = models.PositiveSmallIntegerField(choices=urgencies)
    # The finding that makes it urgent. It stays while the recording is analysed again.
    urgent_finding = models.TextField(blank=True)
    # What the recording machine called acute, which makes it urgent too, and stays likewise.
    machine_alert = models.TextField(blank=True)
    was_signed = models.BooleanField(default=False)
    ranked_at = models.DateTimeField(default=timezone.now)
    # Copies, so that the list is filtered, counted and sorted without a join.
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_index=False)
    recorded_at = models.DateTimeField()
    arrived_at = models.DateTimeField(default=timezone.now)
    place_in_batch = models.PositiveIntegerField(default=0)
    condition = models.CharField(max_length=8)

    SITE_PATH = "site"

    class Meta:
        ordering = ("urgency", "recorded_at", "arrived_at", "place_in_batch", "recording_id")
        indexes = (
            models.Index(
                fields=(
                    *("urgency", "recorded_at", "arrived_at", "place_in_batch", "recording"),
                    *("site", "condition"),
                )
            ),
        )

    def __str__(self) -> str:
        return f"{self.pk} {self.urgency}"


class Signature(models.Model):
    """Who signed which result, with a copy of all that could change later.

    Triggers in the database refuse to update a row: see the first migration.
    """

    result = models.ForeignKey(Result, models.RESTRICT, related_name="+")
    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    signed_at = models.DateTimeField(default=timezone.now)
    signer_name = models.TextField()
    site_name = models.TextField()
    time_zone = models.CharField(max_length=64)
    # Whose details these are. After a move, that is not who has the recording.
    patient_id = models.UUIDField(null=True)
    patient_name = models.TextField()
    patient_birth_date = models.DateField(null=True)
    patient_sex = models.CharField(max_length=8, choices=Sex, blank=True)
    patient_identifier = models.TextField(blank=True)
    # The fields of `norms.Standing`, or null if the recording had none.
    standing = models.JSONField(null=True)
    # When what named an earlier holder of the recording was struck out, as they were erased.
    redacted_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def words(self) -> str:
        raise NotImplementedError

    def words_for(self, recording: Recording) -> str:
        """Return the words, unless they were written about someone who had the recording before."""
        if self.patient_id == recording.patient_id:
            return self.words
        return str(_("These words were signed for another person, and are not shown here."))


# A signature's copy of a person, blanked.
NO_PATIENT: dict[str, object] = {
    "patient_id": None,
    "patient_name": "",
    "patient_birth_date": None,
    "patient_sex": "",
    "patient_identifier": "",
    "standing": None,
}


class Report(Signature):
    recording = models.OneToOneField(Recording, models.CASCADE, related_name="signed_report")
    conclusion = models.TextField()

    SITE_PATH = "recording__patient__site"

    def __str__(self) -> str:
        return str(self.recording_id)

    @property
    def words(self) -> str:
        return self.conclusion

    @property
    def is_outdated(self) -> bool:
        """Whether the recording's details were changed after a clinician last read it."""
        readings = (each for each in self.amendments.all() if not each.is_move)
        read_at = max(each.signed_at for each in (self, *readings))
        edits = Revision.objects.filter(recording=self.recording_id, kind=Revision.Kind.EDIT)
        return edits.filter(created_at__gt=read_at).exists()

    @property
    def latest(self) -> "Report | Amendment":
        """Return the last word on whose recording it is, and on which result holds."""
        amendments = list(self.amendments.all())
        return amendments[-1] if amendments else self


class Amendment(Signature):
    report = models.ForeignKey(Report, models.CASCADE, related_name="amendments")
    text = models.TextField()
    # It records a move to another person, and is no review of the recording as theirs.
    is_move = models.BooleanField(default=False)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return str(self.pk)

    @property
    def words(self) -> str:
        return self.text


class Dismissal(models.Model):
    """A failed analysis has no result to sign, so it leaves the worklist with a reason."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="dismissal")
    reason = models.TextField()
    dismissed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    dismissed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.job_id)


class Move(models.Model):
    """Why a recording was moved. The audit log has from whom to whom, and holds no free text."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="moves")
    reason = models.TextField()
    moved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    moved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return str(self.pk)
