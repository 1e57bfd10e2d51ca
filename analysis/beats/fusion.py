"""One set of beats for a recording of several leads.

The two clearest of the other leads are witnesses beside the portrait's own. They supply the beats
that it is too small or too noisy to show, and outvote a peak that it alone has. A beat that the
portrait's lead does show keeps its time there, so that β_T is what that lead alone would give.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from analysis.beats.pulse import REFRACTORY_S, qrs_band
from analysis.beats.quality import intervals, within
from analysis.cleaning.lead_set import LeadSet
from analysis.cleaning.resampling import Conditioned
from analysis.result import Stretch
from analysis.signals.arrays import Floats, Mask
from analysis.signals.beat_series import Beats

WITNESSES = 2
# A lead's clearness is the height of its complexes over that of what lies between them.
CLEARNESS_QUANTILES = (0.5, 0.98)
CLEARNESS_SAMPLES = 100_000
# Peaks of two leads within this time are one beat: a wide complex peaks late in some leads.
SAME_BEAT_S = 0.16
# Where two leads disagree, a peak that only the witness has must fill an interval of this multiple
# of the usual one.
GAP_SHARE = 1.5
# A shorter overlap of two leads' rejected stretches holds no beat.
SHORTEST_REJECTED_S = 0.2

Found = tuple[Beats, tuple[Stretch, ...]]


@dataclass(frozen=True, eq=False)
class Fused:
    beats: Beats
    # What no lead can read.
    rejected: tuple[Stretch, ...]
    # The beats that only other leads show.
    hidden: Mask

    @property
    def in_first_lead(self) -> Beats:
        return replace(self.beats, usable=self.beats.usable & ~self.hidden)


def fuse(own: Found, leads: LeadSet | None, find: Callable[[Conditioned], Found]) -> Fused:
    """Join the first lead's beats with those that `find` gives for the witnesses."""
    beats, rejected = own
    others = [leads.lead(row) for row in range(1, leads.recorded_count)] if leads else []
    clearest = sorted(others, key=_clearness, reverse=True)[:WITNESSES]
    witnesses = [found for found in map(find, clearest) if found[0].usable.any()]
    if not witnesses:
        return Fused(beats, rejected, np.zeros(len(beats.position), bool))

    own_s = beats.time_s[beats.usable]
    seen_s = [own_s, *(_aligned(b.time_s[b.usable], own_s) for b, _ in witnesses)]
    stretches = [rejected, *(theirs for _, theirs in witnesses)]
    time_s = reduce(lambda known, more: np.union1d(known, more[~_near(more, known)]), seen_s)
    seen = np.array([_near(time_s, each) for each in seen_s])
    able = seen | ~np.array([within(time_s, each) for each in stretches])
    margin = 2 * seen.sum(axis=0) - able.sum(axis=0)
    kept = (margin > 0) | ((margin == 0) & (seen[0] | _fills_gap(time_s, own_s)))
    hidden = ~able[0, kept]
    time_s = time_s[kept]

    rejected = reduce(_overlap, stretches)
    # Peaks that no lead can read stay in the list, as they do for one lead.
    noise_s = beats.time_s[~beats.usable]
    noise_s = noise_s[~_near(noise_s, time_s, REFRACTORY_S) & within(noise_s, rejected)]
    order = np.argsort(np.concatenate([time_s, noise_s]))
    usable = order < len(time_s)
    hidden = np.pad(hidden, (0, len(noise_s)))[order]
    time_s = np.concatenate([time_s, noise_s])[order]

    nearest = _nearest(time_s, beats.time_s)
    likeness = np.where(_near(time_s, beats.time_s), beats.likeness[nearest], 0)
    duration_s = len(others[0].samples) / beats.rate_hz
    interval_s, room_s = intervals(time_s, usable, rejected, duration_s)
    fused = Beats(time_s * beats.rate_hz, beats.rate_hz, likeness, usable, interval_s, room_s)
    return Fused(fused, rejected, hidden)


def _clearness(lead: Conditioned) -> float:
    band = np.abs(qrs_band(lead.samples, lead.rate_hz))
    ranked = np.sort(band[:: len(band) // CLEARNESS_SAMPLES + 1])
    between, top = (ranked[int(quantile * len(ranked))] for quantile in CLEARNESS_QUANTILES)
    present = 1 - sum(s.end_s - s.start_s for s in lead.missing) * lead.rate_hz / len(band)
    # A lead that is mostly missing has nothing between its complexes, and would seem clear.
    return float(top / (between + 1e-30)) if present > CLEARNESS_QUANTILES[0] else 0.0


def _nearest(time_s: Floats, others_s: Floats) -> np.ndarray:
    return np.searchsorted((others_s[1:] + others_s[:-1]) / 2, time_s)


def _near(time_s: Floats, others_s: Floats, reach_s: float = SAME_BEAT_S) -> Mask:
    if not len(others_s):
        return np.zeros(len(time_s), bool)
    return np.abs(others_s[_nearest(time_s, others_s)] - time_s) < reach_s


def _aligned(time_s: Floats, own_s: Floats) -> Floats:
    """Move a witness's beats by the usual delay between its peak and the first lead's."""
    shared = time_s[_near(time_s, own_s)]
    return time_s + (np.median(own_s[_nearest(shared, own_s)] - shared) if len(shared) else 0)


def _fills_gap(time_s: Floats, own_s: Floats) -> Mask:
    gaps_s = np.diff(own_s, prepend=-np.inf, append=np.inf)
    return gaps_s[np.searchsorted(own_s, time_s)] > GAP_SHARE * np.median(gaps_s)


def _overlap(first: tuple[Stretch, ...], second: tuple[Stretch, ...]) -> tuple[Stretch, ...]:
    """Return the parts of the first stretches that the second cover too."""
    starts_s, ends_s = [s.start_s for s in second], [s.end_s for s in second]
    parts = (
        replace(one, start_s=max(one.start_s, other.start_s), end_s=min(one.end_s, other.end_s))
        for one in first
        for other in second[
            np.searchsorted(ends_s, one.start_s) : np.searchsorted(starts_s, one.end_s)
        ]
    )
    return tuple(
        p for p in parts if p.cause != "noise" or p.end_s - p.start_s >= SHORTEST_REJECTED_S
    )
