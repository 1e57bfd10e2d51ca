"""Everything that is measured on the averaged cycle of one window."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.cycles.atypical import Labels
from analysis.cycles.averaging import average_cycles
from analysis.cycles.reference import Comparison
from analysis.evidence import AveragedCycle, Point
from analysis.measurement.qrs_loop import qrs_orientation
from analysis.measurement.symmetry import Symmetry, t_wave_symmetry
from analysis.measurement.waves import Waves, delineate
from analysis.signals.arrays import Floats
from analysis.signals.beat_series import Beats

# Noise that sets the ends of the interval further apart than this factor leaves nothing of β_T.
WIDEST_INTERVAL_RATIO = 2.0
# In an irregular rhythm, P waves must be this alike from beat to beat to be believed.
SINUS_P_CONSISTENCY = 0.9
# A window's rhythm is irregular when more than this share of its typical beats are.
IRREGULAR_SHARE = 0.5
# A low T wave of this share of its QRS complex is in proportion: the whole lead is small.
PROPORTIONATE_T_SHARE = 0.15

# Why a β_T is missing.
NO_T_WAVE = "The next beat follows too soon for a T wave to be told apart."
NOT_ONE_PEAK = "The T wave is {t_wave}, so it has no two limbs to compare."
NO_LIMB = "One limb of the T wave cannot be told from its neighbour."
TOO_NOISY = "The T wave is too small for the noise on it."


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

    @property
    def pr_ms(self) -> float | None:
        return _between_ms(self.waves.boundaries.p_onset_s, self.waves.boundaries.qrs_onset_s)

    @property
    def qrs_ms(self) -> float | None:
        return _between_ms(self.waves.boundaries.qrs_onset_s, self.waves.boundaries.qrs_offset_s)

    @property
    def qt_ms(self) -> float | None:
        return _between_ms(self.waves.boundaries.qrs_onset_s, self.waves.boundaries.t_offset_s)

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
    t_bounds_s: tuple[float, float] | None = None,
) -> Measurement | None:
    """Average the window's typical cycles and measure them; None if they are too few."""
    typical = comparison.members[labels.typical[comparison.members]]
    average = average_cycles(samples, beats, typical, comparison.reference)
    if average is None:
        return None
    # Fibrillation waves do not quite average out, and what is left would pass for a P wave.
    fibrillating = (
        labels.irregular[typical].mean() > IRREGULAR_SHARE
        and comparison.p_consistency < SINUS_P_CONSISTENCY
    )
    waves = delineate(average, fibrillating=fibrillating, t_bounds_s=t_bounds_s)
    symmetry, reason = None, None
    if waves.t_wave is None:
        reason = NO_T_WAVE
    elif waves.t is None or waves.t_wave in ("flat", "biphasic"):
        reason = NOT_ONE_PEAK.format(t_wave=waves.t_wave)
    elif (symmetry := t_wave_symmetry(average, waves.t)) is None:
        reason = NO_LIMB
    elif symmetry.noise_interval[1] > WIDEST_INTERVAL_RATIO * symmetry.noise_interval[0]:
        symmetry, reason = None, TOO_NOISY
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
