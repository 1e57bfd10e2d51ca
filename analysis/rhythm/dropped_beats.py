"""Second-degree block: a long interval holds copies of the conducted P wave, evenly spaced."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from analysis.cleaning.baseline import pq_offset_s
from analysis.cleaning.lead_set import LeadSet
from analysis.rhythm.p_waves import ATRIAL_INTERVAL_S, P_REACH_S, Shapes, read_shapes
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.kernels import running_rank
from analysis.signals.runs import runs

# An interval is long from this multiple of the shorter one beside it, or from this time.
LONG_SHARE = 1.3
SLOW_S = 1.0
# The middle of a conducted P wave lies between these times before the PQ segment's level spot.
CONDUCTED_S = (0.3, 0.05)
# The last one before a dropped beat may lie further back, on a T wave, and so fit less well.
OPENING_S = (0.55, 0.03)
OPENING_MISMATCH = 0.6
# A blocked P wave is sought from this long after a beat. Until the second time the T wave may
# hide one.
AFTER_QRS_S = 0.3
AFTER_T_S = 0.55
T_PEAK_S = (0.2, 0.5)
# The atrial interval around a beat, as a share of the next. It is a little shorter
# (ventriculophasic arrhythmia), but that before a blocked extrasystole is shorter still.
EVEN_SHARES = (0.83, 1.12)
# Several blocked P waves keep their pace to within this share.
UNEVEN_SHARE = 0.25
# Between the P waves nothing has more than this share of their energy: no missed beat, no waves
# of flutter or fibrillation, no noise.
QUIET_SHARE = 0.35
# The atrial interval, as a share of a conducted interval beside it, which a growing PR lengthens.
BESIDE_SHARES = (0.8, 1.15)
# The usual interval is a short one of so many. A P wave on the T wave needs this multiple of it.
USUAL_BEATS, ON_T_LONG_SHARE = 11, 1.65
# Without such an interval to vouch for it, a U wave could pass for a P wave. There must then be
# so many blocked intervals in a row, and their copies must fit this well on the whole.
STEADY_INTERVALS = 2
STEADY_MISMATCH = 0.4
# A copy differs from a wave by less than this share of its energy, and a plain one by the second.
COPY_MISMATCH, PLAIN_MISMATCH = 0.5, 0.15


@dataclass(frozen=True)
class Drop:
    atrial_s: float
    # That of the blocked P wave which is least like the conducted one.
    mismatch: float
    # The first one is the largest wave after the beat, and so may be no more than its T wave.
    is_on_t: bool


def dropped_beat_intervals(leads: LeadSet, beats: Beats, ectopic: Mask, without_p: Mask) -> Floats:
    """Return the atrial interval for each beat that follows a blocked P wave, or NaN."""
    interval_s = beats.interval_s
    plain = ~ectopic & ~np.roll(ectopic, 1) & np.isfinite(interval_s)
    conducted = plain & (interval_s > 2 * ATRIAL_INTERVAL_S[0] * EVEN_SHARES[0])
    beside_s = np.array([np.roll(interval_s, 1), beats.next_interval_s])
    long = conducted & (interval_s > LONG_SHARE * np.fmin(*beside_s))
    slow = conducted & (interval_s > SLOW_S)
    examine = cache(partial(_dropped_before, leads, beats))

    # A steady stretch cannot slip between probes that are as far apart as it must be long.
    probed = long | (slow & (np.arange(len(slow)) % STEADY_INTERVALS == 0))
    drops: dict[int, Drop] = {}
    waiting = np.flatnonzero(probed).tolist()
    while waiting:
        beat = waiting.pop()
        if beat not in drops and (drop := examine(beat)):
            drops[beat] = drop
            waiting += [n for n in (beat - 1, beat + 1) if n < len(slow) and conducted[n]]

    atrial_s, mismatch = np.full((2, len(slow)), np.nan)
    if not drops:
        return atrial_s
    on_t = np.zeros(len(slow), bool)
    for beat, drop in drops.items():
        atrial_s[beat], mismatch[beat], on_t[beat] = drop.atrial_s, drop.mismatch, drop.is_on_t
    plain_s = np.where(plain, interval_s, np.nan)
    share = atrial_s / [np.roll(plain_s, 1), np.roll(plain_s, -1)]
    vouched = ((share > BESIDE_SHARES[0]) & (share < BESIDE_SHARES[1])).any(axis=0)
    # The interval before may be an atrial extrasystole's, and the blocked P wave a T wave.
    usual_s = running_rank(np.nan_to_num(plain_s, nan=SLOW_S), USUAL_BEATS, USUAL_BEATS // 3)
    vouched &= interval_s > np.where(on_t, ON_T_LONG_SHARE, LONG_SHARE) * usual_s
    # In what may be fibrillation one interval is often twice another, so the copy must be plain.
    clear = (mismatch < np.where(without_p, PLAIN_MISMATCH, STEADY_MISMATCH)) & ~on_t
    vouched &= ~without_p | clear
    for first, stop in runs(np.isfinite(atrial_s)):
        is_steady = stop - first >= STEADY_INTERVALS and clear[first:stop].mean() > 0.5
        if not (is_steady or vouched[first:stop].any()):
            atrial_s[first:stop] = np.nan
    return atrial_s


def _dropped_before(leads: LeadSet, beats: Beats, beat: int) -> Drop | None:
    """Seek the P wave before this beat in the interval that the beat ends."""
    start_s, end_s = beats.time_s[beat - 1 : beat + 1]
    recorded = leads.samples[: leads.recorded_count]
    pq_s = pq_offset_s(recorded, beats.position[beat - 1 : beat + 1], beats.rate_hz)
    shapes = read_shapes(leads, start_s + pq_s - OPENING_S[0], end_s + pq_s - CONDUCTED_S[1])
    time_s, energy = shapes.time_s, shapes.energy
    before = shapes.between(end_s + pq_s - CONDUCTED_S[0], end_s)
    conducted = before.start + energy[before].argmax()
    mismatch = shapes.mismatch(shapes.terms[conducted])
    found = shapes.copies(np.where(time_s > start_s + AFTER_QRS_S, mismatch, 1), COPY_MISMATCH)
    t_wave = shapes.between(start_s + T_PEAK_S[0], start_s + T_PEAK_S[1])
    t_wave_s = time_s[t_wave][energy[t_wave].argmax()]
    beyond_t = found[time_s[found] > t_wave_s + P_REACH_S]
    train = partial(_train, shapes, mismatch, energy[conducted], start_s, pq_s)
    if atrial_s := train(beyond_t):
        return Drop(atrial_s, float(mismatch[beyond_t].max()), is_on_t=False)
    if len(found) > len(beyond_t) and (atrial_s := train(found)):
        return Drop(atrial_s, float(mismatch[found].max()), is_on_t=True)
    return None


def _train(
    shapes: Shapes, mismatch: Floats, p_energy: float, start_s: float, pq_s: float, found: Indices
) -> float | None:
    """Return the interval of these waves, if they are the atria's own since the last beat."""
    if len(found) < 2:
        return None
    time_s, energy = shapes.time_s, shapes.energy
    waves_s = time_s[found]
    steps_s = np.diff(waves_s)
    atrial_s = float(np.median(steps_s))
    if not ATRIAL_INTERVAL_S[0] < atrial_s < ATRIAL_INTERVAL_S[1]:
        return None
    if np.ptp(steps_s) > UNEVEN_SHARE * atrial_s or waves_s[0] - atrial_s > start_s + AFTER_T_S:
        return None

    # The train must lead back to the P wave of the beat before.
    back_s = atrial_s * (2 if waves_s[0] - atrial_s > start_s else 1)
    opening = shapes.between(
        waves_s[0] - back_s * EVEN_SHARES[1],
        min(waves_s[0] - back_s * EVEN_SHARES[0], start_s + pq_s - OPENING_S[1]),
    )
    if mismatch[opening].min(initial=1) > OPENING_MISMATCH:
        return None
    rest = shapes.away_from(waves_s) & (time_s > min(start_s + AFTER_T_S, waves_s[0]))
    if energy[rest & (time_s < waves_s[-1])].max(initial=0) > QUIET_SHARE * p_energy:
        return None
    return atrial_s
