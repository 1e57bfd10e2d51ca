"""The waves of the averaged cycle: their boundaries and their heights.

The settings of this package were tuned on half of the LUDB records; see docs/validation.md.
"""

from dataclasses import dataclass

import numpy as np

from analysis.cycles.averaging import RATE_HZ, Average
from analysis.evidence import Boundaries
from analysis.measurement.waves.deflection import Deflection, samples
from analysis.measurement.waves.p_wave import find_p_wave
from analysis.measurement.waves.qrs import q_wave, qrs_bounds, upstroke_s
from analysis.measurement.waves.t_wave import FoundT, find_t_wave, marked_t_wave
from analysis.result import TWave
from analysis.signals.arrays import Floats
from analysis.signals.beat_series import t_wave_end_s

# ST is read this long after the QRS complex; sooner above 120 beats a minute.
ST_DELAY_S = 0.06
FAST_ST_DELAY_S = 0.04
FAST_INTERVAL_S = 0.5
# A level is the mean over this time.
LEVEL_S = 0.018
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


def delineate(
    average: Average, *, fibrillating: bool = False, t_bounds_s: tuple[float, float] | None = None
) -> Waves:
    """Find the QRS complex, then the P and T waves in the room that it leaves."""
    interval_s, beat, error = average.interval_s, average.beat, average.error
    onset, offset = qrs_bounds(average.z, error, beat)
    isoelectric = _level(average.z, onset - samples(PQ_LEAD_S))
    z = average.z - isoelectric
    qrs = z[onset : offset + 1]
    span = float(np.ptp(qrs))

    previous_t_end = beat + samples(PREVIOUS_T_SHARE * t_wave_end_s(interval_s) - interval_s)
    merged = interval_s < SHORTEST_INTERVAL_S
    p = None if fibrillating or merged else find_p_wave(z, error, previous_t_end, onset, span)
    next_p = samples(interval_s) + (p.onset if p else beat - samples(NEXT_QRS_S))
    longest = beat + samples(LONGEST_QT_IN_T_ENDS * t_wave_end_s(interval_s))
    limit = min(longest, max(next_p, offset + samples(SHORTEST_T_SEARCH_S)), len(z) - 1)
    if t_bounds_s:
        start, end = np.clip([beat + samples(s) for s in t_bounds_s], offset, len(z) - 1).tolist()
        t = marked_t_wave(z, start, end, span)
    else:
        t = FoundT(None) if merged else find_t_wave(z, error, offset, limit, interval_s, span)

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
        t_amplitude=_level(z, t.main.peak) if t.main else None,
        st_level=_level(z, offset + samples(st_delay_s)),
        qrs_span=span,
        r_amplitude=max(float(qrs.max()), 0.0),
        q_amplitude=q_amplitude,
        q_duration_s=q_duration_s,
        p_amplitude=_level(z, p.peak) if p else None,
        isoelectric=isoelectric,
        upstroke_s=upstroke_s(z, onset, offset),
    )


def _level(z: Floats, index: int) -> float:
    reach = samples(LEVEL_S / 2)
    return float(z.take(np.arange(index - reach, index + reach + 1), mode="clip").mean())
