"""What a caller may choose. A result keeps the options that produced it."""

from dataclasses import dataclass, field
from typing import Literal

from analysis.recording import InputError

SHORTEST_T_S = 0.06

Detector = Literal["maxsubmin", "phase-plane"]
Condition = Literal["rest", "load", "recovery"]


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
    long_qtc_ms: float = 470.0
    wide_qrs_ms: float = 120.0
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

    def __post_init__(self) -> None:
        if not all(0 <= start < end for start, end in self.left_out_s):
            raise InputError("A stretch to leave out must end after it starts.")
        if not self.t_bounds_s:
            return
        onset_s, offset_s = self.t_bounds_s
        # Rounded, because 0.29 - 0.23 is a little less than 0.06.
        if not (onset_s > 0 and round(offset_s - onset_s, 6) >= SHORTEST_T_S):
            raise InputError(
                f"The T wave must start after the beat, and last {1000 * SHORTEST_T_S:.0f} ms "
                "or more."
            )


@dataclass(frozen=True)
class Options:
    # None picks lead I, else the first usable ECG lead.
    lead: str | None = None
    condition: Condition = "rest"
    detector: Detector = "maxsubmin"
    thresholds: Thresholds = field(default_factory=Thresholds)
    corrections: Corrections = field(default_factory=Corrections)
