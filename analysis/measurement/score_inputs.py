"""What the repolarisation score reads: the averaged cycle and its portrait, part by part.

The T wave is read at fixed times, scaled to the heart rate, because a diseased one often has no
bounds to be found. After a change here, run `python -m benchmarks.fit_score`.
"""

from dataclasses import dataclass, replace

import numpy as np

from analysis.cycles.averaging import RATE_HZ
from analysis.measurement.averaged_cycle import Measurement
from analysis.signals.arrays import Floats
from analysis.signals.portrait import trajectory

USUAL_PR_MS = 170.0
# The QRS complex is smoothed until 100 and 500 samples a second give much the same.
QRS_SMOOTHING_S, T_SMOOTHING_S = 0.004, 0.011
# Where the cycle is read: from the R peak, from the QRS onset, and from the J point.
AROUND_R_S = np.linspace(-0.06, 0.07, 14)
AFTER_ONSET_S = np.linspace(0.01, 0.08, 8)
AFTER_J_S = np.linspace(0, 0.08, 5)
# From the beat, at 60 a minute. These grow with the root of the interval.
T_WAVE_S = np.linspace(0.16, 0.42, 12)
USUAL_T_PEAK_S = np.linspace(0.25, 0.29, 5)
T_LOOP_END_S = 0.38
# The T loop starts this long after the J point, and lasts at least this long.
T_LOOP_START_S, SHORTEST_T_LOOP_S = 0.06, 0.08
# Up to about these sizes a value counts in proportion, and beyond them by its logarithm:
# the step from a flat T wave to a low one says more than that from a tall one to a taller.
QRS_KNEE_MV, ST_KNEE_MV, T_KNEE_MV = 0.12, 0.04, 0.08
QRS_KNEE_MV_PER_S, ST_KNEE_MV_PER_S, T_KNEE_MV_PER_S = 10.0, 0.4, 1.0
# Added to both speeds of the T loop, so that a flat wave's ratio is 1 and not noise.
SPEED_FLOOR_MV_PER_S = 0.2


@dataclass(frozen=True)
class Part:
    """A part of the cycle, and the one measurement of it that a reader is shown."""

    label: str
    unit: str
    # The measurement is held within this range, so that it cannot run away with the score.
    low: float
    high: float


PARTS = {
    "q_depth": Part("Q, R and S waves: depth of Q", "mV", 0, 0.3),
    "st_level": Part("ST segment: level", "mV", -0.15, 0.15),
    "t_height": Part("T wave: height where it should peak", "% of QRS", -8, 25),
    "qrs_rise": Part("Portrait's QRS loop: fastest rise", "QRS heights/s", 10, 70),
    "t_fall": Part("Portrait's T loop: fastest fall", "QRS heights/s", 0.3, 5),
    "qrs_duration": Part("QRS duration", "ms", 70, 130),
    "pr_interval": Part("PR interval", "ms", 120, 240),
}


@dataclass(frozen=True, eq=False)
class Reading:
    # Only PR can be missing.
    measured: float | None
    counted: float
    # The counted value, and then the shape of the part.
    inputs: Floats


def read_parts(measurement: Measurement) -> dict[str, Reading]:
    """Return a reading for each of PARTS, in their order."""
    # It is of one lead, and so are the intervals that it was fitted on.
    measurement = replace(measurement, leads=None)
    found = _qrs_complex(measurement) | _st_and_t(measurement)
    found["qrs_duration"] = (measurement.qrs_ms, [])
    found["pr_interval"] = (measurement.pr_ms or None, [])
    readings = {}
    for name, part in PARTS.items():
        value, shape = found[name]
        measured = None if value is None else round(float(value), 3)
        counted = float(np.clip(USUAL_PR_MS if measured is None else measured, part.low, part.high))
        readings[name] = Reading(measured, counted, np.hstack([counted, *shape]))
    return readings


Found = dict[str, tuple[float | None, list[Floats]]]


def _qrs_complex(measurement: Measurement) -> Found:
    waves, time_s = measurement.waves, measurement.cycle.time_s
    z, dz = trajectory(measurement.cycle.z - waves.isoelectric, RATE_HZ, QRS_SMOOTHING_S)
    (onset_s, offset_s), span = waves.qrs_s, waves.qrs_span
    inside = (time_s >= onset_s) & (time_s <= offset_s)
    peak_s = time_s[inside][z[inside].argmax()]
    at_s = np.concatenate([peak_s + AROUND_R_S, onset_s + AFTER_ONSET_S])
    levels = np.interp(at_s, time_s, z)
    speeds = np.append(np.interp(at_s, time_s, dz), dz[inside].min())
    size = np.array([np.log(span), waves.r_amplitude / span])
    return {
        "q_depth": (abs(waves.q_amplitude), [np.arcsinh(levels / span / QRS_KNEE_MV), size]),
        "qrs_rise": (dz[inside].max() / span, [np.arcsinh(speeds / span / QRS_KNEE_MV_PER_S)]),
    }


def _st_and_t(measurement: Measurement) -> Found:
    waves, time_s = measurement.waves, measurement.cycle.time_s
    level = measurement.cycle.z - waves.isoelectric
    z, dz = trajectory(level, RATE_HZ, T_SMOOTHING_S)
    j_s, span, pace = waves.qrs_s[1], waves.qrs_span, measurement.interval_s**0.5
    start_s = j_s + T_LOOP_START_S
    loop = (time_s > min(start_s, time_s[-2])) & (
        time_s < max(T_LOOP_END_S * pace, start_s + SHORTEST_T_LOOP_S)
    )

    def scaled(values: Floats, knee: float) -> Floats:
        """Return them as recorded, and as if the QRS complex were 1 mV high."""
        return np.arcsinh(np.concatenate([values, values / span]) / knee)

    st_levels = np.interp(j_s + AFTER_J_S, time_s, level)
    # Nearer the J point, the smoothed slope is still the S wave's.
    st_slopes = np.interp(j_s + AFTER_J_S[2:], time_s, dz)
    t_levels = np.append(np.interp(T_WAVE_S * pace, time_s, z), [z[loop].min(), z[loop].max()])
    limbs = np.array([dz[loop].max(), dz[loop].min()])
    t_speeds = np.append(np.interp(T_WAVE_S * pace, time_s, dz), limbs)
    symmetry = np.diff(np.log(np.abs(limbs) + SPEED_FLOOR_MV_PER_S))
    return {
        "st_level": (
            waves.st_level,
            [scaled(st_levels, ST_KNEE_MV), scaled(st_slopes, ST_KNEE_MV_PER_S)],
        ),
        "t_height": (
            100 * np.interp(USUAL_T_PEAK_S * pace, time_s, z).mean() / span,
            [scaled(t_levels, T_KNEE_MV)],
        ),
        "t_fall": (-limbs[1] / span, [scaled(t_speeds, T_KNEE_MV_PER_S), symmetry]),
    }
