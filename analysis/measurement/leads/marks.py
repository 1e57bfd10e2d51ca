"""The onsets and ends that all leads share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.cycles.averaging import Average
from analysis.measurement import waves
from analysis.measurement.waves import Marks
from analysis.measurement.waves.deflection import samples
from analysis.measurement.waves.qrs import qrs_bounds
from analysis.options import Corrections
from analysis.signals.arrays import Floats

# The P wave's axis is sought from this long before the QRS complex, and over at least the second.
P_SEARCH_S = (0.28, 0.13)
# That of the T wave is sought from this long after it.
ST_SEGMENT_S = 0.06
# The earliest of twelve onsets, and the latest end, is mostly noise. These quantiles of them
# came nearest to the cardiologists' marks on the LUDB records that are not set aside.
P_ONSET_QUANTILE, T_END_QUANTILE = 0.3, 0.65


def shared_marks(averages: list[Average], corrections: Corrections, *, fibrillating: bool) -> Marks:
    """Bound the QRS complex by the motion of all leads together, and then the P and T waves.

    Each of those is found along its own axis, where it is largest. The leads that show it then
    have a vote on where it starts or ends.
    """
    first = averages[0]
    z, error = np.array([each.z for each in averages]), np.array([each.error for each in averages])
    bounds = waves.marked(first, corrections.qrs_bounds_s)
    onset, offset = bounds or qrs_bounds(z, error, first.beat)
    z = z - np.array([[waves.pq_level(lead, onset)] for lead in z])
    spans = np.ptp(z[:, onset : offset + 1], axis=1)

    def views(start: int, stop: int) -> Iterator[tuple[Floats, Floats, float]]:
        axis = _axis(z[:, start : max(stop, start + 2)])
        yield axis @ z, axis @ error, float(spans.max())
        yield from zip(z, error, spans.tolist(), strict=True)

    longest, shortest = (onset - samples(time_s) for time_s in P_SEARCH_S)
    start = max(min(max(waves.previous_t_end(first), longest), shortest), 0)
    p_waves = (
        waves.p_wave_in(lead, noise, first, onset, span, corrections, fibrillating=fibrillating)
        for lead, noise, span in views(start, onset)
    )
    if p := next(p_waves):
        onsets = [p.onset, *(wave.onset for wave in p_waves if wave and wave.onset < p.peak)]
        p = replace(p, onset=round(np.quantile(onsets, P_ONSET_QUANTILE)))

    end = waves.t_search_end(first, offset, p)
    t_waves = (
        waves.t_wave_in(lead, noise, first, offset, span, corrections, p)
        for lead, noise, span in views(min(offset + samples(ST_SEGMENT_S), end - 2), end)
    )
    if (t := next(t_waves)).offset:
        ends = [t.offset, *(wave.offset for wave in t_waves if wave.offset)]
        t = replace(t, offset=round((t.offset + np.quantile(ends, T_END_QUANTILE)) / 2))
    return Marks(onset, offset, p, t)


def _axis(part: Floats) -> Floats:
    """Return the unit weights of the leads that show the wave in this part largest, and upright."""
    wave = part - np.linspace(part[:, 0], part[:, -1], part.shape[1], axis=1)
    axis = np.linalg.eigh(wave @ wave.T)[1][:, -1]
    along = axis @ wave
    return np.asarray(axis if along.max() >= -along.min() else -axis)
