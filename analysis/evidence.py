"""The arrays behind a result, for drawing it.

Amplitudes are in mV, or in the file's own counts where it has no calibration.
"""

from dataclasses import dataclass

from analysis.signals.arrays import Floats, Indices


@dataclass(frozen=True)
class Point:
    """A point of the averaged cycle. Time counts from the beat."""

    time_s: float
    z: float
    dz: float


@dataclass(frozen=True)
class Boundaries:
    """Wave marks on the averaged cycle, in seconds from the beat; None for an absent wave."""

    p_onset_s: float | None = None
    p_peak_s: float | None = None
    p_offset_s: float | None = None
    qrs_onset_s: float | None = None
    qrs_offset_s: float | None = None
    t_onset_s: float | None = None
    t_peak_s: float | None = None
    t_offset_s: float | None = None


@dataclass(frozen=True, eq=False)
class AveragedCycle:
    """The typical cycles of one window, averaged in phase space. The arrays share one length."""

    time_s: Floats
    z: Floats
    dz: Floats
    # The plain mean of the same cycles, aligned on their beats, for comparison.
    time_domain_mean: Floats
    cycle_count: int


@dataclass(frozen=True, eq=False)
class LeadTrace:
    """One lead of a recording that has several."""

    # As findings and `Result.lead_values` name it: the file's own name, unless it is derived.
    name: str
    # Which of the twelve it is, or "-aVR", if the name tells.
    standard: str | None
    is_derived: bool
    # Cleaned, on the clock of `Evidence.signal`. A lead that was left out is as recorded.
    signal: Floats
    # Its averaged cycle, from the PQ level, at the times of `Evidence.averaged`. None if left out.
    z: Floats | None = None
    dz: Floats | None = None


@dataclass(frozen=True, eq=False)
class Evidence:
    # The cleaned lead as float32, NaN in gaps. `analysis.signals.portrait.trajectory` turns
    # any slice of it into the (z, dz/dt) of the portrait.
    signal: Floats
    # The same samples before cleaning: centred, and otherwise as recorded.
    recorded: Floats
    rate_hz: float
    # For each of Result.cycles, its first sample in `signal` and the one past its last.
    cycle_bounds: Indices
    # Normal-to-normal intervals, each timed at its closing beat. Two are successive
    # when the later one starts where the earlier one ends.
    nn_time_s: Floats
    nn_ms: Floats
    # For each cycle, its group of like, unusual shape: 1 is the largest, and 0 is none.
    shape_groups: Indices
    averaged: AveragedCycle | None = None
    boundaries: Boundaries | None = None
    # The steepest points of the T wave's leading and trailing limbs: β_T is their dz ratio.
    t_slopes: tuple[Point, Point] | None = None
    # The two points of the QRS loop whose line has the angle α_QRS.
    qrs_axis: tuple[Point, Point] | None = None
    # The spans of z and dz/dt that normalise the portrait: distances and α_QRS are in them.
    scale: tuple[float, float] | None = None
    # Empty for one lead. The standard leads come first, in their usual order.
    leads: tuple[LeadTrace, ...] = ()
    # The earliest onsets and latest ends over all leads. `boundaries` are the portrait's own.
    global_boundaries: Boundaries | None = None
    # For each cycle, its family of like shape: 1 is the largest, and 0 is none.
    families: Indices | None = None
