from datetime import datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import Field

from analysis.result import BeatKind, EpisodeKind, MainRhythm, TWave
from webapp.exchange.api.v1.paging import Page, Paging
from webapp.exchange.api.v1.schemas.base import Day, Output
from webapp.exchange.api.v1.schemas.leads import Axes, ClassScores, LeadValues, Machine
from webapp.exchange.api.v1.schemas.recordings import Condition

Interval = Annotated[list[float], Field(min_length=2, max_length=2)]


class Finding(Output):
    code: str
    message: str
    severity: Literal["urgent", "attention", "borderline", "note"]
    leads: list[str]
    """Where it shows, named as in `lead_values`. May be empty for what no one lead shows."""
    values: dict[str, Any]
    """What the message is made from. Empty in results of algorithm 1.0."""
    start_s: float | None
    """Where it shows in the recording; null if it has no one place."""
    end_s: float | None


class Cycle(Output):
    time_s: float
    distance: float | None
    """The Hausdorff distance to the reference cycle."""
    atypical: bool
    reason: Literal["shape", "early", "artefact", "excluded"] | None
    kind: BeatKind
    """Always `unknown` in results of algorithm 1.0."""


class Episode(Output):
    """A stretch of one rhythm. Times count from the start of the recording."""

    kind: EpisodeKind
    """`ventricular_fibrillation` includes ventricular flutter."""
    start_s: float
    end_s: float
    heart_rate_bpm: float | None


class Variability(Output):
    """Heart-rate variability over normal-to-normal intervals."""

    intervals: int
    mean_nn_ms: float
    sdnn_ms: float
    rmssd_ms: float | None
    pnn50_percent: float | None
    stress_index: float | None
    lf_ms2: float | None
    hf_ms2: float | None
    lf_hf: float | None


class Summary(Output):
    verdict: Literal["normal", "borderline", "attention", "unreadable"]
    """Word `normal` as “No findings”: an ECG cannot rule disease out."""
    urgent: bool
    """A clinician should look now. The verdict is then `attention`."""
    verdict_with_norm: Literal["normal", "borderline", "attention", "unreadable"]
    """What the pages show: `attention` too if β_T is over its threshold and the person's norm."""
    is_corrected: bool
    """A clinician corrected the automatic analysis."""
    algorithm_version: str
    rhythm: MainRhythm | None
    """The main one. Null where it cannot be told, and in results of algorithm 1.0."""
    lead: str
    """The lead of the portrait, of β_T and of `st_mv`."""
    beta_t: float | None
    """β_T, the symmetry of the T wave."""
    beta_t_interval: Interval | None
    """Its 95 % interval: low, high."""
    repolarisation_score: float | None
    """From 0 to 1; higher is worse. Lead I only."""
    heart_rate_bpm: float | None
    qtc_ms: float | None
    st_mv: float | None
    alpha_qrs_deg: float | None
    """The angle of the QRS loop in the portrait."""
    sigma_qrs: float | None
    """How far typical cycles lie from the reference cycle."""


class Result(Summary):
    """Keys mean what they do in `analyze --json`. A value that cannot be measured is null."""

    findings: list[Finding]
    """Every reason for the verdict, the gravest first."""
    notes: list[Finding]
    """Worth knowing, but no reason for the verdict."""
    warnings: list[str]
    """What was wrong with the file but did not stop the reading."""
    is_withdrawn: bool
    """A clinician has withdrawn the recording, and this result says nothing about the patient."""
    file: str
    """The name of the file as uploaded; of several, the first."""
    sampling_rate_hz: float
    duration_s: float
    leads: list[str]
    leads_read: list[str]
    """The leads that the verdict rests on."""
    policy: Literal["evidence", "papers"]
    """How β_T was weighed."""
    calibrated: bool
    """False for raw counts, which give no value in mV."""
    beta_t_rule: Literal["normal", "attention"] | None
    """The published threshold on β_T, taken alone."""
    t_wave: TWave | None
    repolarisation_flag: bool | None
    """The score is at or above its threshold."""
    t_amplitude_mv: float | None
    pr_ms: float | None
    qrs_ms: float | None
    qt_ms: float | None
    qtc_bazett_ms: float | None
    """By Bazett's formula; `qtc_ms` is by Fridericia's. Null in results of algorithm 1.0."""
    lead_values: list[LeadValues] = Field(default_factory=list)
    """Each lead that was read, with those worked out from I and II. Empty for one lead."""
    axes_deg: Axes | None = None
    """Given the limb leads."""
    class_scores: ClassScores | None = None
    """Given twelve leads."""
    machine: Machine | None = None
    """Null unless the file holds the machine's own reading."""
    hrv: Variability | None
    """Null in atrial fibrillation and flutter, as is `pr_ms`."""
    episodes: list[Episode] = Field(default_factory=list)
    """Every one, in time order; kinds may overlap. Algorithm 1.0 looked for none."""
    cycles: list[Cycle]
    """Every beat that was found."""


class Standing(Output):
    """β_T against the personal norm, as the recordings before this one set it."""

    status: Literal["learning", "within", "above", "below", "drifting"]
    low: float | None
    high: float | None


class TrendPoint(Summary):
    """Values are comparable only between points of one lead, condition and device."""

    recording_id: UUID
    recorded_at: datetime
    condition: Condition
    device: str
    standing: Standing | None
    """Null if the recording is not judged against a norm."""


class TrendPage(Page):
    items: list[TrendPoint]


class Period(Paging):
    start: Day | None = None
    """The first day, in the site's time zone."""
    end: Day | None = None
    """The last day, which is included."""
