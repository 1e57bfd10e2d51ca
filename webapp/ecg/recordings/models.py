import uuid
from collections.abc import Mapping
from datetime import datetime
from typing import Any, Self

import numpy as np
from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

import analysis
from analysis.findings import stored
from analysis.many_leads.selection import has_many_leads
from analysis.result import Episode, Finding
from webapp.core.jobs.models import Work
from webapp.ecg.recordings.assessment import Assessment, departs_upward, label_of, tone_of
from webapp.ecg.recordings.assessment import Verdict as Verdict
from webapp.ecg.recordings.assessment import mark_corrected as mark_corrected
from webapp.people.patients.models import Patient


class Condition(models.TextChoices):
    REST = "rest", _("At rest")
    LOAD = "load", _("After load")
    RECOVERY = "recovery", _("Recovery")


class TimeSource(models.TextChoices):
    FILE = "file", _("from the file")
    TYPED = "typed", _("as typed")
    UPLOAD = "upload", _("the time of upload")
    LIVE = "live", _("recorded live")


class Rhythm(models.TextChoices):
    SINUS = "sinus", _("sinus")
    ATRIAL_FIBRILLATION = "atrial_fibrillation", _("atrial fibrillation")
    ATRIAL_FLUTTER = "atrial_flutter", _("atrial flutter")
    PACED = "paced", _("paced")
    OTHER = "other", _("other")


class RecordingQuerySet(models.QuerySet["Recording"]):
    def in_force(self) -> Self:
        """Leave out the withdrawn, which are kept but count for nothing."""
        return self.filter(withdrawn_at=None)

    def for_lists(self) -> Self:
        return self.select_related("job__result").defer("job__corrections", "job__result__report")


class Recording(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="recordings")
    recorded_at = models.DateTimeField()
    time_source = models.CharField(max_length=8, choices=TimeSource)
    condition = models.CharField(max_length=8, choices=Condition)
    # Why it was taken, and what the patient was taking. For the reader; the analysis uses neither.
    indication = models.TextField(blank=True)
    medication = models.TextField(blank=True)
    uploaded_at = models.DateTimeField(default=timezone.now)
    # These order recordings of the same time. All of a batch arrive together, in file order,
    # though workers save them in any.
    arrived_at = models.DateTimeField(default=timezone.now)
    place_in_batch = models.PositiveIntegerField(default=0)
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    # The patient made or sent it.
    is_from_home = models.BooleanField(default=False)
    # What the uploader supplied for a file that does not say.
    given_rate_hz = models.FloatField(null=True)
    given_unit = models.CharField(max_length=8, blank=True)
    given_column = models.TextField(blank=True)
    # What the file says.
    format = models.TextField(blank=True)
    device = models.TextField(blank=True)
    duration_s = models.FloatField()
    # The `name`, `unit` and `rate_hz` of each.
    channels = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    samples_sha256 = models.CharField(max_length=64, blank=True, db_index=True)
    # Why a live recording ended before its length, in words for the user.
    cut_short = models.TextField(blank=True)
    withdrawn_at = models.DateTimeField(null=True)
    # The job whose state and result the pages show.
    job = models.OneToOneField("Job", models.SET_NULL, null=True, related_name="+")

    objects = RecordingQuerySet.as_manager()

    SITE_PATH = "patient__site"

    class Meta:
        # The one order of recordings, newest first. For the oldest first, use `reverse()`.
        ordering = ("-recorded_at", "-arrived_at", "-place_in_batch", "-id")
        indexes = (models.Index(fields=("patient", "-recorded_at")),)

    def __str__(self) -> str:
        return str(self.pk)

    def get_absolute_url(self) -> str:
        return reverse("recordings:detail", args=[self.pk])

    @property
    def chronology(self) -> tuple[datetime, datetime, int, uuid.UUID]:
        """The key that sorts recordings in memory as `Meta.ordering` does, oldest first."""
        return self.recorded_at, self.arrived_at, self.place_in_batch, self.id

    @property
    def result(self) -> "Result | None":
        return getattr(self.job, "result", None)

    @property
    def assessment(self) -> Assessment | None:
        """The result with the person's norm counted. A list should select `standing` for it."""
        return self.assess(result) if (result := self.result) else None

    def assess(self, result: "Result") -> Assessment:
        """The standing is that of the result shown, and says nothing of an earlier one."""
        standing = getattr(self, "standing", None) if result == self.result else None
        rises = standing is not None and departs_upward(standing.status, standing.drift)
        return Assessment(result, rises)

    @property
    def file_name(self) -> str:
        """Tell apart recordings of one time. A list should prefetch `originals` for it."""
        if self.time_source == TimeSource.LIVE:
            return ""
        return next((each.name for each in self.originals.all() if not each.is_superseded), "")

    @property
    def withdrawal(self) -> "Revision | None":
        if self.withdrawn_at is None:
            return None
        return self.revisions.filter(kind=Revision.Kind.WITHDRAWAL).select_related("author").first()

    @property
    def layout(self) -> analysis.Recording:
        """The channels without their samples, for questions that need not open the file."""
        channels = (analysis.Channel(samples=np.empty(0), **channel) for channel in self.channels)
        return analysis.Recording(tuple(channels))

    @property
    def has_many_leads(self) -> bool:
        return has_many_leads(self.layout)


class Original(models.Model):
    """One file exactly as it came. A WFDB recording has several."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="originals")
    # Often holds a person's name, so it is kept here and never in the stored path.
    name = models.CharField(max_length=255)
    file = models.FileField(max_length=200)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    # The rest of a live recording came late, and a later original holds the whole.
    is_superseded = models.BooleanField(default=False)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.sha256


class Job(Work):
    """One request to analyse."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="jobs")
    lead = models.TextField(blank=True)
    # The fields of `analysis.Corrections`, and who asked for them. Nobody asks for the automatic.
    corrections = models.JSONField(default=dict)
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    # For a correction, the automatic job that it stands beside.
    automatic = models.ForeignKey("self", models.CASCADE, null=True, related_name="+")


class Correction(models.Model):
    """One step in a recording's history: a request to analyse again, or a return to automatic."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="corrections")
    job = models.ForeignKey(Job, models.CASCADE, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    remark = models.TextField(blank=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return str(self.pk)


class Revision(models.Model):
    """A clinician's change of a recording's details, its withdrawal, or the undoing of that."""

    class Kind(models.TextChoices):
        EDIT = "edit", _("Changed the details")
        WITHDRAWAL = "withdrawal", _("Withdrew the recording")
        REINSTATEMENT = "reinstatement", _("Undid the withdrawal")

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="revisions")
    kind = models.CharField(max_length=16, choices=Kind)
    # The value before and after, by the name of each field of `Recording` that changed.
    changes = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    reason = models.TextField(blank=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return str(self.pk)


class Result(models.Model):
    """What one job found. It is never changed: analysing again adds a job and a result."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    job = models.OneToOneField(Job, models.CASCADE, related_name="result")
    created_at = models.DateTimeField(default=timezone.now)
    algorithm_version = models.CharField(max_length=16)
    options = models.JSONField()

    # What lists and trends need.
    verdict = models.CharField(max_length=12, choices=Verdict)
    # A clinician should look now. The verdict is then "attention".
    is_urgent = models.BooleanField(default=False)
    # What the automatic result said, if this one is a correction of it.
    automatic_verdict = models.CharField(max_length=12, choices=Verdict, blank=True)
    # The leading finding's message.
    reason = models.TextField(blank=True)
    # The main one. Empty where it could not be told, and in results of algorithm 1.0.
    rhythm = models.CharField(max_length=24, choices=Rhythm, blank=True)
    lead = models.TextField()
    beta_t = models.FloatField(null=True)
    beta_t_low = models.FloatField(null=True)
    beta_t_high = models.FloatField(null=True)
    heart_rate_bpm = models.FloatField(null=True)
    repolarisation_score = models.FloatField(null=True)
    qtc_ms = models.FloatField(null=True)
    st_mv = models.FloatField(null=True)
    sigma_qrs = models.FloatField(null=True)
    alpha_qrs_deg = models.FloatField(null=True)
    # The averaged portrait, as the `points` of an SVG polyline in a box of 100 by 100.
    outline = models.TextField(blank=True)
    cycle_count = models.PositiveIntegerField()
    atypical_count = models.PositiveIntegerField()

    # `analysis.Result.to_dict()` without its cycles. They and the arrays are in the files.
    report = models.JSONField()
    signal = models.FileField(max_length=200)
    recorded = models.FileField(max_length=200)
    arrays = models.FileField(max_length=200)
    # Every lead, if there are several. Results of algorithm 1.0 have none.
    leads = models.FileField(max_length=200, blank=True)

    SITE_PATH = "job__recording__patient__site"

    def __str__(self) -> str:
        return str(self.pk)

    def get_verdict_display(self) -> str:  # type: ignore[no-redef]
        """Word the verdict so that, wherever it is shown, a corrected one says so."""
        return mark_corrected(label_of(self.verdict, self.is_urgent), self.is_corrected)

    def assessed_against(self, standing: Mapping[str, Any] | None) -> Assessment:
        """Count the norm as a signature copied it, whatever has become of it since."""
        copied = standing or {}
        return Assessment(self, departs_upward(copied.get("status"), copied.get("drift")))

    @property
    def tone(self) -> str:
        return tone_of(self.verdict, self.is_urgent)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return stored.findings_of(self.report, gettext)

    @property
    def notes(self) -> tuple[Finding, ...]:
        return stored.notes_of(self.report, gettext)

    @property
    def episodes(self) -> list[Episode]:
        return [Episode(**each) for each in self.report.get("episodes", ())]

    @property
    def has_rhythm_analysis(self) -> bool:
        """Algorithm 1.0 looked for no rhythm, episode or kind of beat."""
        return "episodes" in self.report

    @property
    def is_corrected(self) -> bool:
        return bool(self.automatic_verdict)

    @property
    def lead_traces(self) -> list[dict[str, Any]]:
        """Empty for one lead, and for every result of algorithm 1.0."""
        return list(self.report["evidence"].get("leads", ()))

    @property
    def wave_marks(self) -> dict[str, float | None]:
        """The boundaries that the intervals were measured between: of all leads, if several."""
        evidence = self.report["evidence"]
        return evidence.get("global_boundaries") or evidence["boundaries"] or {}

    @property
    def beta_t_threshold(self) -> float:
        return float(self.options["thresholds"]["beta_t"])
