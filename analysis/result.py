"""What an analysis gives back. A value that cannot be measured is None."""

from dataclasses import asdict, dataclass, field, fields, is_dataclass
from typing import Any, Literal

from analysis.evidence import Evidence
from analysis.options import Options
from analysis.recording import Machine

# Raised whenever the same recording could give another result.
ALGORITHM_VERSION = "2.0"
# Amplitudes are given to the microvolt.
MV_DECIMALS = 3

Verdict = Literal["normal", "borderline", "attention", "unreadable"]
Severity = Literal["urgent", "attention", "borderline", "note"]
TWave = Literal["upright", "inverted", "flat", "biphasic"]
Reason = Literal["shape", "early", "artefact", "excluded"]
BeatKind = Literal["normal", "supraventricular", "ventricular", "paced", "unknown"]
MainRhythm = Literal["sinus", "atrial_fibrillation", "atrial_flutter", "paced", "other"]
EpisodeKind = Literal[
    "ventricular_fibrillation",
    "ventricular_tachycardia",
    "pause",
    "av_block",
    "atrial_fibrillation",
    "atrial_flutter",
    "supraventricular_run",
    "bigeminy",
    "trigeminy",
    "bradycardia",
    "tachycardia",
    "unreadable",
]


@dataclass(frozen=True)
class Finding:
    """`findings.catalogue` gives its severity, and `findings.sentences` its message."""

    code: str
    message: str
    severity: Severity = "note"
    leads: tuple[str, ...] = ()
    values: dict[str, Any] = field(default_factory=dict, hash=False)
    # Where it shows in the recording, if it has a place.
    start_s: float | None = None
    end_s: float | None = None


@dataclass(frozen=True, slots=True)
class Cycle:
    time_s: float
    # Hausdorff distance to the reference cycle of its window.
    distance: float | None
    atypical: bool
    reason: Reason | None
    kind: BeatKind = "unknown"


@dataclass(frozen=True)
class Episode:
    """A stretch of one rhythm. Its kinds are listed gravest first."""

    kind: EpisodeKind
    start_s: float
    end_s: float
    heart_rate_bpm: float | None


@dataclass(frozen=True)
class Stretch:
    """A part of the signal that was left out."""

    start_s: float
    end_s: float
    cause: Literal["gap", "flat", "noise", "excluded"]


@dataclass(frozen=True)
class Window:
    """About a minute of the recording, with a reference cycle and a β_T of its own."""

    start_s: float
    end_s: float
    # An index into Result.cycles.
    reference_cycle: int | None = None
    # Cycles farther than this from the reference have an atypical shape.
    cut: float | None = None
    heart_rate_bpm: float | None = None
    beta_t: float | None = None
    beta_t_interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Variability:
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


@dataclass(frozen=True)
class Contribution:
    """How far one feature moved the repolarisation score, in log-odds; positive is worse."""

    feature: str
    label: str
    # What the model counted: the measurement held within a range, or a usual value in its place.
    value: float
    unit: str
    effect: float
    measured: float | None = None


@dataclass(frozen=True)
class Noise:
    """What the cleaning found. Levels are None without calibration."""

    hum_hz: float | None
    level_uv: float | None
    robust_kurtosis: float | None


@dataclass(frozen=True)
class LeadValues:
    """One lead's averaged cycle, between the marks that all leads share.

    Heights count from the PQ level, and are None without calibration. Q and S are negative, and a
    wave that is absent is zero.
    """

    lead: str
    p_mv: float | None
    q_mv: float | None
    q_ms: float
    r_mv: float | None
    s_mv: float | None
    # At the J point, and 60 ms after it.
    st_j_mv: float | None
    st_mv: float | None
    t_mv: float | None
    t_wave: TWave | None
    beta_t: float | None


@dataclass(frozen=True)
class Axes:
    """The electrical axes in the frontal plane, from -180 to 180; lead I is 0 and aVF is 90."""

    p: float | None
    qrs: float | None
    t: float | None


@dataclass(frozen=True)
class ClassScores:
    """How much the twelve leads resemble each of PTB-XL's four classes, from 0 to 1."""

    infarction: float
    st_t: float
    conduction: float
    hypertrophy: float


@dataclass(frozen=True, kw_only=True)
class Result:
    file: str | None
    algorithm_version: str = ALGORITHM_VERSION
    sampling_rate_hz: float
    duration_s: float
    leads: tuple[str, ...]
    lead: str
    calibrated: bool

    verdict: Verdict
    # A clinician should look now. The verdict is then "attention".
    urgent: bool = False
    # The leads that the verdict rests on.
    leads_read: tuple[str, ...] = ()
    # Every reason for the verdict, the gravest first.
    findings: tuple[Finding, ...]
    # Worth knowing, but no reason for the verdict.
    notes: tuple[Finding, ...] = ()
    # What was wrong with the file but did not stop the reading.
    warnings: tuple[str, ...] = ()

    beta_t: float | None = None
    beta_t_interval: tuple[float, float] | None = None
    beta_t_rule: Literal["normal", "attention"] | None = None
    # Why beta_t is None, as a sentence.
    beta_t_reason: str | None = None
    t_wave: TWave | None = None

    repolarisation_score: float | None = None
    repolarisation_flag: bool | None = None
    repolarisation_threshold: float | None = None
    repolarisation_features: tuple[Contribution, ...] = ()

    alpha_qrs_deg: float | None = None
    sigma_qrs: float | None = None
    t_amplitude_mv: float | None = None
    st_mv: float | None = None
    heart_rate_bpm: float | None = None
    pr_ms: float | None = None
    qrs_ms: float | None = None
    qt_ms: float | None = None
    # By Fridericia's formula, and by Bazett's.
    qtc_ms: float | None = None
    qtc_bazett_ms: float | None = None
    hrv: Variability | None = None

    # None where it cannot be told.
    rhythm: MainRhythm | None = None
    # Every one, in time order. Those of different kinds may overlap.
    episodes: tuple[Episode, ...] = ()

    # These need more than one lead. PR, QRS and QT above are then those of all leads together.
    lead_values: tuple[LeadValues, ...] = ()
    axes_deg: Axes | None = None
    class_scores: ClassScores | None = None
    machine: Machine | None = None

    noise: Noise | None = None
    rejected: tuple[Stretch, ...] = ()
    windows: tuple[Window, ...] = ()
    # The index of the window whose averaged cycle gives the values above.
    window: int | None = None
    cycles: tuple[Cycle, ...] = ()
    options: Options

    evidence: Evidence

    def to_dict(self) -> dict[str, Any]:
        """Return everything but the arrays, ready for JSON."""
        names = (each.name for each in fields(self) if each.name != "evidence")
        return {name: _plain(getattr(self, name)) for name in names}


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value
