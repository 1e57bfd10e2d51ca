"""The waves of the averaged cycle: their boundaries and their heights.

The settings of this package were tuned on half of the LUDB records; see docs/validation.md.
"""

from dataclasses import dataclass

import numpy as np

from analysis.cycles.averaging import RATE_HZ, Average
from analysis.evidence import Boundaries
from analysis.measurement.waves.deflection import Deflection, samples
from analysis.measurement.waves.p_wave import PWave, find_p_wave
from analysis.measurement.waves.qrs import q_wave, qrs_bounds, upstroke_s
from analysis.measurement.waves.t_wave import FoundT, find_t_wave, marked_t_wave
from analysis.options import Corrections
from analysis.result import TWave
from analysis.signals.arrays import Floats
from analysis.signals.beat_series import t_wave_end_s

# ST is read this long after the QRS complex; sooner above 120 beats a minute.
ST_DELAY_S = 0.06
FAST_ST_DELAY_S = 0.04
FAST_INTERVAL_S = 0.5
# A level is the mean over this time.
LEVEL_S = 0.018
# That of the J point is read after it, clear of the S wave.
J_LEVEL_S = 0.01
# The longest T wave that is sought, as a multiple of an ordinary one's end.
LONGEST_QT_IN_T_ENDS = 1.45
# Above 150 beats a minute the P wave falls on the T wave, and neither can be measured.
SHORTEST_INTERVAL_S = 0.4
# The P wave is sought from this share of the way to the end of the T wave before it.
PREVIOUS_T_SHARE = 0.82
# The T wave is sought up to the next P wave or, without one, to this long before the next beat;
# but for at least this long after the QRS complex.
NEXT_QRS_S = 0.1
SHORTEST_T_SEARCH_S = 0.2
# The PQ level is read around this time before the QRS complex.
PQ_LEAD_S = LEVEL_S / 3


@dataclass(frozen=True)
class Waves:
    """Amplitudes count from the PQ level, in the unit of the signal."""

    boundaries: Boundaries
    # The two boundaries that every cycle has.
    qrs_s: tuple[float, float]
    # None when the next beat leaves no room for one.
    t_wave: TWave | None
    t: Deflection | None
    t_amplitude: float | None
    st_j_level: float
    st_level: float
    qrs_span: float
    r_amplitude: float
    q_amplitude: float
    q_duration_s: float
    p_amplitude: float | None
    # The PQ level, on the averaged cycle.
    isoelectric: float
    # How long the first large wave of the complex takes to half its height.
    upstroke_s: float


@dataclass(frozen=True)
class Marks:
    """The waves' places, as indices into the averaged cycle."""

    onset: int
    offset: int
    p: PWave | None
    t: FoundT


def delineate(average: Average, corrections: Corrections, *, fibrillating: bool = False) -> Waves:
    """Find the QRS complex, then the P and T waves in the room that it leaves."""
    error = average.error
    onset, offset = marked(average, corrections.qrs_bounds_s) or qrs_bounds(
        average.z, error, average.beat
    )
    z = average.z - pq_level(average.z, onset)
    span = float(np.ptp(z[onset : offset + 1]))
    p = p_wave_in(z, error, average, onset, span, corrections, fibrillating=fibrillating)
    t = t_wave_in(z, error, average, offset, span, corrections, p)
    return waves_at(average, Marks(onset, offset, p, t))


def marked(average: Average, bounds_s: tuple[float, float] | None) -> tuple[int, int] | None:
    """Return a reader's bounds as indices."""
    if bounds_s is None:
        return None
    start, end = (average.beat + samples(bound_s) for bound_s in bounds_s)
    last = len(average.time_s) - 2
    return min(max(start, 1), last - 1), min(max(end, 2), last)


def p_wave_in(
    z: Floats,
    error: Floats,
    average: Average,
    qrs_onset: int,
    qrs_span: float,
    corrections: Corrections,
    *,
    fibrillating: bool,
) -> PWave | None:
    if bounds := marked(average, corrections.p_bounds_s):
        start, end = bounds
        return PWave(start, start + int(np.abs(z[start : end + 1]).argmax()), end)
    interval_s = average.interval_s
    if fibrillating or interval_s < SHORTEST_INTERVAL_S:
        return None
    return find_p_wave(z, error, previous_t_end(average), qrs_onset, qrs_span)


def previous_t_end(average: Average) -> int:
    interval_s = average.interval_s
    return average.beat + samples(PREVIOUS_T_SHARE * t_wave_end_s(interval_s) - interval_s)


def t_wave_in(
    z: Floats,
    error: Floats,
    average: Average,
    qrs_offset: int,
    qrs_span: float,
    corrections: Corrections,
    p: PWave | None,
) -> FoundT:
    if bounds := marked(average, corrections.t_bounds_s):
        return marked_t_wave(z, max(bounds[0], qrs_offset), max(bounds[1], qrs_offset), qrs_span)
    if average.interval_s < SHORTEST_INTERVAL_S:
        return FoundT(None)
    limit = t_search_end(average, qrs_offset, p)
    return find_t_wave(z, error, qrs_offset, limit, average.interval_s, qrs_span)


def t_search_end(average: Average, qrs_offset: int, p: PWave | None) -> int:
    interval_s, beat = average.interval_s, average.beat
    next_p = samples(interval_s) + (p.onset if p else beat - samples(NEXT_QRS_S))
    longest = beat + samples(LONGEST_QT_IN_T_ENDS * t_wave_end_s(interval_s))
    soonest = qrs_offset + samples(SHORTEST_T_SEARCH_S)
    return min(longest, max(next_p, soonest), len(average.time_s) - 1)


def pq_level(z: Floats, qrs_onset: int) -> float:
    return level(z, qrs_onset - samples(PQ_LEAD_S))


def waves_at(average: Average, marks: Marks) -> Waves:
    """Read the heights of the waves between their marks."""
    onset, offset, p, t = marks.onset, marks.offset, marks.p, marks.t
    interval_s, beat, isoelectric = average.interval_s, average.beat, pq_level(average.z, onset)
    z = average.z - isoelectric
    qrs = z[onset : offset + 1]

    def time_s(index: int | None) -> float | None:
        return None if index is None else (index - beat) / RATE_HZ

    st_delay_s = FAST_ST_DELAY_S if interval_s < FAST_INTERVAL_S else ST_DELAY_S
    q_amplitude, q_duration_s = q_wave(qrs)
    return Waves(
        boundaries=Boundaries(
            p_onset_s=time_s(p.onset if p else None),
            p_peak_s=time_s(p.peak if p else None),
            p_offset_s=time_s(p.offset if p else None),
            qrs_onset_s=time_s(onset),
            qrs_offset_s=time_s(offset),
            t_onset_s=time_s(t.onset),
            t_peak_s=time_s(t.main.peak if t.main and t.offset else None),
            t_offset_s=time_s(t.offset),
        ),
        qrs_s=((onset - beat) / RATE_HZ, (offset - beat) / RATE_HZ),
        t_wave=t.kind,
        t=t.main,
        t_amplitude=level(z, t.main.peak) if t.main else None,
        st_j_level=float(z[offset : offset + samples(J_LEVEL_S)].mean()),
        st_level=level(z, offset + samples(st_delay_s)),
        qrs_span=float(np.ptp(qrs)),
        r_amplitude=max(float(qrs.max()), 0.0),
        q_amplitude=q_amplitude,
        q_duration_s=q_duration_s,
        p_amplitude=level(z, p.peak) if p else None,
        isoelectric=isoelectric,
        upstroke_s=upstroke_s(z, onset, offset),
    )


def level(z: Floats, index: int) -> float:
    reach = samples(LEVEL_S / 2)
    return float(z.take(np.arange(index - reach, index + reach + 1), mode="clip").mean())
