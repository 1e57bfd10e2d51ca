"""What a result of several leads adds, and what the recording machine said."""

from analysis.result import TWave
from webapp.exchange.api.v1.schemas.base import Output


class LeadValues(Output):
    """One lead's averaged cycle. Heights count from the PQ level, and are null in raw counts.

    Q and S are negative, and a wave that is absent is zero.
    """

    lead: str
    p_mv: float | None
    q_mv: float | None
    q_ms: float
    r_mv: float | None
    s_mv: float | None
    st_j_mv: float | None
    """The ST level at the J point."""
    st_mv: float | None
    """The ST level 60 ms after the J point."""
    t_mv: float | None
    t_wave: TWave | None
    beta_t: float | None


class Axes(Output):
    """The electrical axes in the frontal plane, from -180 to 180; lead I is 0 and aVF is 90."""

    p: float | None
    qrs: float | None
    t: float | None


class ClassScores(Output):
    """How much the twelve leads resemble each of four classes of ECG, from 0 to 1."""

    infarction: float
    st_t: float
    conduction: float
    hypertrophy: float


class Machine(Output):
    """What the recording machine itself said and measured. It has no part in the verdict."""

    statements: list[str]
    is_acute: bool
    """A statement speaks of something that cannot wait, even if `urgent` is false."""
    measurements: dict[str, float]
    """Those that the file gives, of `heart_rate_bpm`, `pr_ms`, `qrs_ms`, `qt_ms`, `qtc_ms`,
    `p_axis_deg`, `qrs_axis_deg` and `t_axis_deg`."""
