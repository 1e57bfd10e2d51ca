"""Everything that is measured on the averaged cycle of one window."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.cycles.atypical import Labels
from analysis.cycles.averaging import average_cycles
from analysis.cycles.reference import Comparison
from analysis.evidence import AveragedCycle, Boundaries, Point
from analysis.measurement.leads import AllLeads, measure_leads
from analysis.measurement.leads.patterns import Patterns
from analysis.measurement.qrs_loop import qrs_orientation
from analysis.measurement.symmetry import NOT_ONE_PEAK, Symmetry, usable_symmetry
from analysis.measurement.waves import Waves, delineate
from analysis.options import Corrections
from analysis.signals.arrays import Floats
from analysis.signals.beat_series import Beats

# A low T wave of this share of its QRS complex is in proportion: the whole lead is small.
PROPORTIONATE_T_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Measurement:
    comparison: Comparison
    cycle: AveragedCycle
    interval_s: float
    waves: Waves
    symmetry: Symmetry | None
    # Why there is no symmetry.
    reason: str | None
    # None for a round loop.
    alpha_qrs_deg: float | None
    qrs_axis: tuple[Point, Point] | None
    sigma_qrs: float
    # The other leads, if the recording has any. The intervals are then those of all together.
    leads: AllLeads | None = None
    # Given twelve calibrated leads.
    patterns: Patterns | None = None

    @property
    def boundaries(self) -> Boundaries:
        return self.leads.boundaries if self.leads else self.waves.boundaries

    @property
    def is_swapped(self) -> bool:
        return bool(self.leads and self.leads.swap)

    @property
    def pr_ms(self) -> float | None:
        return _between_ms(self.boundaries.p_onset_s, self.boundaries.qrs_onset_s)

    @property
    def qrs_ms(self) -> float | None:
        return _between_ms(self.boundaries.qrs_onset_s, self.boundaries.qrs_offset_s)

    @property
    def qt_ms(self) -> float | None:
        return _between_ms(self.boundaries.qrs_onset_s, self.boundaries.t_offset_s)

    @property
    def qtc_ms(self) -> float | None:
        """Fridericia's correction."""
        return None if self.qt_ms is None else round(self.qt_ms / self.interval_s ** (1 / 3))

    @property
    def qtc_bazett_ms(self) -> float | None:
        return None if self.qt_ms is None else round(self.qt_ms / self.interval_s**0.5)

    def with_flat_t_below(self, height_mv: float) -> "Measurement":
        """Return it with a low upright T wave called flat, and so without a β_T."""
        waves = self.waves
        least_mv = min(height_mv, PROPORTIONATE_T_SHARE * waves.qrs_span)
        if waves.t_wave != "upright" or (waves.t_amplitude or 0) >= least_mv:
            return self
        reason = NOT_ONE_PEAK.format(t_wave="flat")
        return replace(self, waves=replace(waves, t_wave="flat"), symmetry=None, reason=reason)


def measure(
    samples: Floats,
    beats: Beats,
    labels: Labels,
    comparison: Comparison,
    corrections: Corrections,
    leads: LeadSet | None = None,
    *,
    fibrillating: bool = False,
) -> Measurement | None:
    """Average the window's typical cycles and measure them; None if they are too few.

    Where the atria are `fibrillating`, or otherwise do not lead the beats, no P wave is sought.
    """
    typical = comparison.members[labels.typical[comparison.members]]
    average = average_cycles(samples, beats, typical, comparison.reference)
    if average is None:
        return None
    waves = delineate(average, corrections, fibrillating=fibrillating)
    symmetry, reason = usable_symmetry(average, waves)
    cycle = average.for_drawing()
    alpha_qrs_deg, qrs_axis = qrs_orientation(cycle, waves.qrs_s, comparison.scale)
    return Measurement(
        comparison=comparison,
        cycle=cycle,
        interval_s=average.interval_s,
        waves=waves,
        symmetry=symmetry,
        reason=reason,
        alpha_qrs_deg=alpha_qrs_deg,
        qrs_axis=qrs_axis,
        # Gritsenko and Fainzilberg (2013), formula 21.
        sigma_qrs=float(np.mean(labels.distance[typical[typical != comparison.reference]])),
        leads=measure_leads(leads, average, corrections, fibrillating=fibrillating)
        if leads
        else None,
    )


def _between_ms(start_s: float | None, end_s: float | None) -> float | None:
    return None if start_s is None or end_s is None else round(1000 * (end_s - start_s))


def representative(measurements: dict[int, Measurement]) -> int | None:
    """Return the window with the median β_T, or the fullest one if most windows have none."""
    ranked = sorted((m.symmetry.beta_t, n) for n, m in measurements.items() if m.symmetry)
    if 2 * len(ranked) >= max(len(measurements), 1):
        return ranked[len(ranked) // 2][1]
    without = [(m.cycle.cycle_count, n) for n, m in measurements.items() if not m.symmetry]
    return max(without)[1] if without else None
