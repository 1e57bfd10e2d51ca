from datetime import datetime
from typing import Annotated, Literal
from uuid import UUID

from django.db.models import Manager
from pydantic import AwareDatetime, BeforeValidator, Field

from webapp.ecg.recordings.forms import LONGEST_CONTEXT
from webapp.exchange.api.v1.paging import Page, Paging
from webapp.exchange.api.v1.schemas.base import Output, Parameters, Text, not_a_number

Condition = Literal["rest", "load", "recovery"]
Unit = Literal["mV", "uV", "V", "counts"]
RecordingFormat = Literal[
    "original", "edf", "wfdb", "csv", "annotations", "cycles", "leads", "pdf", "fhir"
]
PatientFormat = Literal["trend", "pdf"]


class UploadOptions(Parameters):
    condition: Condition = "rest"
    recorded_at: Annotated[AwareDatetime, BeforeValidator(not_a_number)] | None = None
    """With its offset. Used if the file gives no time; left out, it means now."""
    indication: Text = Field("", max_length=LONGEST_CONTEXT)
    """Why the recording was taken. The report prints it; the analysis does not use it."""
    medication: Text = Field("", max_length=LONGEST_CONTEXT)
    """What the patient was taking then."""
    lead: Text = Field("", max_length=80)
    """Left out: lead I, or else the first usable ECG lead."""
    rate_hz: float | None = Field(None, ge=1, le=100_000)
    """Only for a file that does not state its sampling rate."""
    unit: Unit | None = None
    """Only for a file that does not state its unit. With `counts`, no amplitude is measured."""
    column: Text = Field("", max_length=200)
    """Only for a table in which the ECG's column is not clear."""
    confirm_identity: bool = False
    """The recording is this patient's, although the file names someone else."""
    allow_duplicate: bool = False
    """Store the file although it was uploaded before."""


class Job(Output):
    """The analysis of a recording."""

    state: Literal["queued", "running", "done", "failed"]
    progress: float
    """From 0 to 1."""
    error: str
    """Why it failed; otherwise empty."""


class Revision(Output):
    """A clinician's change of a recording's details, its withdrawal, or the undoing of that."""

    kind: Literal["edit", "withdrawal", "reinstatement"]
    changes: dict[str, list[str | float | None]]
    """Before and after, by the recording's key, or `given_rate_hz` or `given_unit`."""
    reason: str
    author: Annotated[str, BeforeValidator(str)]
    created_at: datetime


def _listed(rows: object) -> object:
    return list(rows.all()) if isinstance(rows, Manager) else rows


class Recording(Output):
    id: UUID
    patient_id: UUID
    recorded_at: datetime
    time_source: Literal["file", "typed", "upload", "live"]
    """Where `recorded_at` came from. `typed` is the uploader's word."""
    uploaded_at: datetime
    condition: Condition
    indication: str
    """Why it was taken; may be empty."""
    medication: str
    """What the patient was taking then; empty if not stated."""
    device: str
    """As the file names it; may be empty."""
    duration_s: float
    warnings: list[str]
    """What was wrong with the file but did not stop the reading."""
    cut_short: str
    """Why a live recording ended early; otherwise empty."""
    job: Job
    withdrawn_at: datetime | None
    """Set if a clinician has withdrawn it. It then says nothing about the patient."""
    revisions: Annotated[list[Revision], BeforeValidator(_listed)]
    """What clinicians have changed, newest first."""


class RecordingFilter(Paging):
    include_withdrawn: bool = False
    """List withdrawn recordings too."""


class RecordingPage(Page):
    items: list[Recording]
