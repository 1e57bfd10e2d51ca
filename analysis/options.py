"""What a caller may choose. A result keeps the options that produced it."""

from dataclasses import dataclass, field
from typing import Literal, get_args

from analysis.recording import InputError

SHORTEST_T_S = 0.06
SHORTEST_WAVE_S = 0.04
OLDEST_YEARS = 130
# A recorder that cuts off higher than this keeps no T wave to speak of.
HIGHEST_HIGH_PASS_HZ = 10.0

Detector = Literal["maxsubmin", "phase-plane"]
Condition = Literal["rest", "load", "recovery"]
Policy = Literal["evidence", "papers"]
Sex = Literal["female", "male"]


@dataclass(frozen=True)
class Thresholds:
    """The limits behind the findings. docs/findings.md gives the sources in full."""

    # Gritsenko and Fainzilberg (2013), for lead I at rest.
    beta_t: float = 0.72
    # None takes the threshold that was chosen when the score was fitted.
    repolarisation_score: float | None = None

    # The international criteria for athletes' ECGs, taken over for a single lead.
    st_depression_mv: float = 0.05
    q_to_r_ratio: float = 0.25
    q_duration_ms: float = 40.0
    # AHA/ACCF/HRS 2009. This QTc is Fridericia's, and the limit is for women.
    long_qtc_ms: float = 460.0
    wide_qrs_ms: float = 120.0
    # The international criteria again.
    pause_s: float = 3.0
    # The European Society of Cardiology's screening criteria of 2005.
    long_pr_ms: float = 210.0

    # Our own choices, near clinical custom.
    st_elevation_mv: float = 0.1
    st_elevation_chest_mv: float = 0.2
    low_t_mv: float = 0.1
    tall_t_mv: float = 0.6
    tall_t_chest_mv: float = 1.2
    low_voltage_mv: float = 0.25
    slow_rate_bpm: float = 50.0
    fast_rate_bpm: float = 100.0
    extrasystole_percent: float = 5.0

    # The international criteria, whose QTc is Bazett's. Both limits of QTc are lower for men.
    long_qtc_bazett_ms: float = 480.0
    qtc_men_lower_ms: float = 10.0
    short_pr_ms: float = 120.0


@dataclass(frozen=True)
class Corrections:
    """What a reader changed. Times are seconds into the recording."""

    flip: bool = False
    # Cycles, by the times of their beats.
    included_s: tuple[float, ...] = ()
    excluded_s: tuple[float, ...] = ()
    # Stretches, each as its start and end.
    left_out_s: tuple[tuple[float, float], ...] = ()
    # The T wave's onset and offset on the averaged cycle, in seconds from the beat.
    t_bounds_s: tuple[float, float] | None = None
    # The same for the P wave and the QRS complex.
    p_bounds_s: tuple[float, float] | None = None
    qrs_bounds_s: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not all(0 <= start < end for start, end in self.left_out_s):
            raise InputError("A stretch to leave out must end after it starts.")
        p, qrs, t = self.p_bounds_s, self.qrs_bounds_s, self.t_bounds_s
        if p and not (p[1] < 0 and _lasts(p, SHORTEST_WAVE_S)):
            raise InputError(
                f"The P wave must end before the beat, and last {1000 * SHORTEST_WAVE_S:.0f} ms "
                "or more."
            )
        if qrs and not (qrs[0] < 0 < qrs[1] and _lasts(qrs, SHORTEST_WAVE_S)):
            raise InputError(
                f"The QRS complex must hold the beat, and last {1000 * SHORTEST_WAVE_S:.0f} ms "
                "or more."
            )
        if t and not (t[0] > 0 and _lasts(t, SHORTEST_T_S)):
            raise InputError(
                f"The T wave must start after the beat, and last {1000 * SHORTEST_T_S:.0f} ms "
                "or more."
            )
        if qrs and ((p and p[1] > qrs[0]) or (t and t[0] < qrs[1])):
            raise InputError("The P wave, the QRS complex and the T wave must not overlap.")


def _lasts(bounds_s: tuple[float, float], least_s: float) -> bool:
    # Rounded, because 0.29 - 0.23 is a little less than 0.06.
    return round(bounds_s[1] - bounds_s[0], 6) >= least_s


@dataclass(frozen=True)
class Options:
    # The one lead that the verdict rests on. None reads every usable ECG lead.
    lead: str | None = None
    condition: Condition = "rest"
    detector: Detector = "maxsubmin"
    thresholds: Thresholds = field(default_factory=Thresholds)
    corrections: Corrections = field(default_factory=Corrections)
    # How much β_T weighs: as our measurements bear out, or as the source paper has it.
    policy: Policy = "evidence"
    # The recorder's own filter; 0 says that it has none. None leaves it to the file.
    high_pass_hz: float | None = None
    # None leaves these to the file too. Where neither tells, the limits that alarm least apply.
    age_years: float | None = None
    sex: Sex | None = None
    # The lead of the portrait and of β_T, which leaves the verdict as it is. None picks `lead`,
    # else lead I, else the first usable one.
    portrait_lead: str | None = None

    def __post_init__(self) -> None:
        if self.policy not in get_args(Policy):
            raise InputError("The policy must be “evidence” or “papers”.")
        if self.sex not in (None, *get_args(Sex)):
            raise InputError("The sex must be “female” or “male”, or be left out.")
        if self.age_years is not None and not 0 <= self.age_years <= OLDEST_YEARS:
            raise InputError(f"The age must lie between 0 and {OLDEST_YEARS} years.")
        if self.high_pass_hz is not None and not 0 <= self.high_pass_hz <= HIGHEST_HIGH_PASS_HZ:
            raise InputError(
                f"A high-pass filter must lie between 0 and {HIGHEST_HIGH_PASS_HZ:g} Hz."
            )
