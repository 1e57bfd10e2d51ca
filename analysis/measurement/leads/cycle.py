"""One lead's waves, between the marks that all leads share."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from analysis.cycles.averaging import RATE_HZ, Average
from analysis.measurement.waves import Marks, Waves, pq_level, t_search_end, waves_at
from analysis.measurement.waves.deflection import samples, smoothed
from analysis.measurement.waves.t_wave import SMOOTHING_S, FoundT, marked_t_wave
from analysis.signals.arrays import Floats
from analysis.signals.beat_series import t_wave_end_s

# A part of the complex below this share of the largest lead's is a ripple: about 0.025 mV.
RIPPLE_SHARE = 0.012
# A last lobe that still has this share of its height at the J point is the ST segment's start.
UNFINISHED_SHARE = 0.6
# The T wave's extremes are sought from this long after the J point.
ST_SEGMENT_S = 0.08
# A bundle-branch block shows in the last part of the complex.
TERMINAL_S = 0.04


@dataclass(frozen=True)
class Lobe:
    """A part of the QRS complex on one side of the line."""

    mv: float
    ms: float
    # From the complex's onset.
    peak_ms: float


NONE = Lobe(0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class LeadCycle:
    name: str
    # From the PQ level.
    z: Floats
    marks: Marks
    waves: Waves
    lobes: tuple[Lobe, ...]
    # The lowest and highest points of the T wave.
    t_low: float
    t_high: float
    beta_t: float | None = None

    @property
    def q(self) -> Lobe:
        """The whole complex, if it has no R wave."""
        return self.lobes[0] if self.lobes and self.lobes[0].mv < 0 else NONE

    @property
    def r(self) -> Lobe:
        return max((NONE, *self.lobes), key=lambda lobe: lobe.mv)

    @property
    def first_r(self) -> Lobe:
        return next((lobe for lobe in self.lobes if lobe.mv > 0), NONE)

    @property
    def s(self) -> Lobe:
        return min((NONE, *self.lobes[1:]), key=lambda lobe: lobe.mv)

    @property
    def depth(self) -> float:
        """Of S or QS, as the criteria of voltage count it."""
        return -min(self.s.mv, self.q.mv)

    @cached_property
    def qrs_area(self) -> float:
        return float(self.z[self.marks.onset : self.marks.offset + 1].sum() / RATE_HZ)

    @cached_property
    def terminal_mv(self) -> float:
        """Return the level of the complex's last part, from that of the J point."""
        offset = self.marks.offset
        return float(self.z[max(offset - samples(TERMINAL_S), 0) : offset].mean() - self.z[offset])

    @cached_property
    def p_wave(self) -> Floats:
        """From the line between its ends; empty if there is none."""
        if (p := self.marks.p) is None:
            return np.empty(0)
        wave = self.z[p.onset : p.offset + 1]
        return np.asarray(wave - np.linspace(wave[0], wave[-1], len(wave)))


def t_end(average: Average, marks: Marks) -> int:
    """Return the T wave's end or, if it has none, where an ordinary one would end."""
    ordinary = average.beat + samples(t_wave_end_s(average.interval_s))
    return marks.t.offset or min(ordinary, t_search_end(average, marks.offset, marks.p))


def lead_cycle(name: str, average: Average, marks: Marks, largest: float) -> LeadCycle:
    z = average.z - pq_level(average.z, marks.onset)
    qrs, end = z[marks.onset : marks.offset + 1], t_end(average, marks)
    t = (
        FoundT(None)
        if marks.t.kind is None
        else marked_t_wave(z, marks.offset, end, float(np.ptp(qrs)))
    )
    t_wave = smoothed(z, marks.offset, end, SMOOTHING_S)[0][
        min(marks.offset + samples(ST_SEGMENT_S), end) : end + 1
    ]
    return LeadCycle(
        name=name,
        z=z,
        marks=marks,
        waves=waves_at(average, replace(marks, t=t)),
        lobes=_lobes(qrs, RIPPLE_SHARE * largest),
        t_low=float(t_wave.min()),
        t_high=float(t_wave.max()),
    )


def _lobes(qrs: Floats, ripple: float) -> tuple[Lobe, ...]:
    """Cut the complex where it crosses the line. A ripple neither counts nor parts two lobes."""
    notable = np.flatnonzero(np.abs(qrs) > ripple)
    lobes = []
    for _, group in groupby(notable.tolist(), lambda index: qrs[index] > 0):
        inside = list(group)
        peak = max(inside, key=lambda index: abs(qrs[index]))
        # It lasts to the line, or to where it levels off short of it.
        beyond = np.flatnonzero(qrs * np.sign(qrs[peak]) <= ripple / 2)
        start = beyond[beyond < inside[0]].max(initial=-1)
        stop = beyond[beyond > inside[-1]].min(initial=len(qrs))
        lobes.append(
            Lobe(float(qrs[peak]), 1000 * float(stop - start) / RATE_HZ, 1000 * peak / RATE_HZ)
        )
    if len(lobes) > 1 and qrs[-1] / lobes[-1].mv > UNFINISHED_SHARE:
        lobes.pop()
    return tuple(lobes)
