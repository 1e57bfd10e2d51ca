"""The rhythm of a recording, put together from what each beat, the atria and the node do."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import get_args

import numpy as np
from scipy import ndimage

from analysis.cleaning.lead_set import LeadSet
from analysis.cycles.atypical import Labels
from analysis.cycles.reference import Comparison
from analysis.result import BeatKind
from analysis.rhythm.atria import Atria, read_atria
from analysis.rhythm.block import Block, find_blocks
from analysis.rhythm.kinds import Votes
from analysis.rhythm.ventricles import HALF_FRAME_S, Oscillations
from analysis.signals.arrays import Floats, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.kernels import running_rank
from analysis.signals.runs import runs

# The votes from which a beat is of a kind, chosen with each fitting record left out in turn.
VENTRICULAR_VOTE = 0.27
SUPRAVENTRICULAR_VOTE = 0.22
FALSE_BEAT_VOTE = 0.5
# After this share of the expected interval, a lone or ordinary-looking beat needs more.
ON_TIME_SHARE, ON_TIME_VOTE = 0.9, 0.5
# A pacemaker is believed from this share of paced beats, or from so many in a row.
PACED_SHARE, PACED_RUN_BEATS = 0.25, 8
PACED_NEIGHBOURS = 21
# An interval is the sinus node's own above this time and this share of a common one nearby.
SINUS_PACE_S, COMMON_SHARE, COMMON_BEATS = 0.85, 0.85, 31
# How far from a block there is no fibrillation, and no early beat; and from when it has lasted.
BESIDE_BLOCK_BEATS, SEEMING_EARLY_BEATS, LASTING_BLOCK_BEATS = 8, 2, 4
# Where fibrillation is suspected, P waves must be this alike from beat to beat to be believed.
SINUS_P_CONSISTENCY = 0.9


@dataclass(frozen=True, eq=False)
class Rhythm:
    """The masks have a value for each beat. At most one of the first four holds."""

    ventricular: Mask
    supraventricular: Mask
    paced: Mask
    unknown: Mask
    votes: Votes
    atria: Atria
    blocks: tuple[Block, ...]
    # The beats that begin or end a blocked interval.
    in_block: Mask
    # Those of complete block.
    dissociated: Mask
    oscillations: Oscillations

    @cached_property
    def normal(self) -> Mask:
        return ~(self.ventricular | self.supraventricular | self.paced | self.unknown)

    @property
    def is_paced(self) -> bool:
        return bool(self.paced.any())

    def lacks_p(self, window: Comparison) -> bool:
        """The atria's waves do not quite average out, and what is left would pass for a P wave."""
        at, atria = window.members, self.atria
        doubtful = atria.doubtful[at] & (window.p_consistency < SINUS_P_CONSISTENCY)
        return bool((atria.without_p[at] | doubtful | self.dissociated[at]).mean() >= 0.5)

    @cached_property
    def kinds(self) -> list[BeatKind]:
        names = get_args(BeatKind)
        codes = np.array([getattr(self, name) for name in names]).argmax(axis=0)
        return [names[code] for code in codes.tolist()]


def read_rhythm(
    leads: LeadSet,
    beats: Beats,
    votes: Votes,
    spiked: Mask,
    oscillations: Oscillations,
    included: Mask,
    labels: Labels,
) -> Rhythm:
    """Name each beat, and then what the atria and the node do among the conducted ones.

    `spiked` beats follow a pacing pulse, and a reader has called the `included` ones typical.
    """
    paced = _paced(spiked & beats.usable, beats, votes, ~labels.shape)
    # The ends of an oscillation are blurred, so there each beat speaks for itself.
    inner_s = [(e.start_s + HALF_FRAME_S, e.end_s - HALF_FRAME_S) for e in oscillations.episodes]
    in_tachycardia = _among(beats.time_s, inner_s) & ~paced
    is_false = votes.false_beat > np.maximum(FALSE_BEAT_VOTE, votes.ventricular)
    unknown = (~votes.is_judged | is_false) & ~(paced | in_tachycardia | included)
    at_sinus_pace = _at_sinus_pace(beats.interval_s)
    ventricular = votes.ventricular > np.maximum(VENTRICULAR_VOTE, votes.supraventricular)
    alone = ~np.roll(ventricular, 1) & ~np.roll(ventricular, -1)
    on_time = (labels.share > ON_TIME_SHARE) | at_sinus_pace
    ventricular &= ~(on_time & (alone | ~labels.shape)) | (votes.ventricular > ON_TIME_VOTE)
    ventricular = (ventricular & ~(unknown | paced | included)) | in_tachycardia

    atria = read_atria(leads, beats, ventricular | paced)
    blocks = find_blocks(leads, beats, ventricular | paced, atria.without_p | atria.doubtful)
    in_block = _among(beats.time_s, [(block.start_s, block.end_s) for block in blocks])
    beside_block = ndimage.maximum_filter1d(in_block, 2 * BESIDE_BLOCK_BEATS + 1)
    # P waves that keep their pace explain the irregularity.
    atria = replace(
        atria,
        fibrillation=atria.fibrillation & ~beside_block,
        flutter=atria.flutter & ~beside_block,
        doubtful=atria.doubtful & ~beside_block,
    )
    supraventricular = votes.supraventricular > SUPRAVENTRICULAR_VOTE
    supraventricular &= ~(ventricular | unknown | paced | included | atria.without_p)
    supraventricular &= ~at_sinus_pace
    supraventricular = _apart_from(supraventricular, in_block)
    return Rhythm(
        ventricular=ventricular,
        supraventricular=supraventricular,
        paced=paced,
        unknown=unknown,
        votes=votes,
        atria=atria,
        blocks=blocks,
        in_block=in_block,
        dissociated=_among(beats.time_s, [(b.start_s, b.end_s) for b in blocks if b.degree == 3]),
        oscillations=oscillations,
    )


def _paced(spiked: Mask, beats: Beats, votes: Votes, like_reference: Mask) -> Mask:
    if spiked.sum() <= PACED_SHARE * beats.usable.sum() and not len(runs(spiked, PACED_RUN_BEATS)):
        return np.zeros(len(spiked), bool)
    # A pulse is missed now and then, but the complex that it starts is like its neighbours.
    around = partial(ndimage.convolve1d, weights=np.ones(PACED_NEIGHBOURS), mode="constant")
    for alike in (like_reference, votes.ventricular > VENTRICULAR_VOTE):
        spiked = spiked | (
            alike & (around(1.0 * (spiked & alike)) > PACED_SHARE * around(1.0 * alike))
        )
    return spiked & beats.usable


def with_rhythm(labels: Labels, rhythm: Rhythm, comparisons: list[Comparison]) -> Labels:
    """Keep ectopic beats from the average, and let in those that only seemed early."""
    among_ordinary = np.zeros(len(labels.shape), bool)
    for window in comparisons:
        # Where an ectopic rhythm fills the window, its cycle is the one to show.
        among_ordinary[window.members] = rhythm.normal[window.reference]
    other = labels.excluded | ~np.isfinite(labels.distance)
    shape = labels.shape | (rhythm.ventricular & among_ordinary & ~other)
    shape |= rhythm.ventricular & labels.artefact
    artefact = labels.artefact & ~shape
    early = _apart_from(labels.early & ~rhythm.atria.without_p, rhythm.in_block)
    early |= rhythm.supraventricular & among_ordinary & ~other
    return replace(labels, artefact=artefact, shape=shape, early=early & ~shape & ~artefact)


def _at_sinus_pace(interval_s: Floats) -> Mask:
    """Among many pauses an ordinary interval seems short, but it is common, and not fast."""
    known_s = np.nan_to_num(interval_s, nan=SINUS_PACE_S)
    common_s = running_rank(known_s, COMMON_BEATS, COMMON_BEATS // 4)
    return np.asarray(interval_s > np.maximum(SINUS_PACE_S, COMMON_SHARE * common_s))


def _apart_from(early: Mask, in_block: Mask) -> Mask:
    """A beat beside a dropped one only seems early. So does a whole run when a long block ends."""
    if not in_block.any():
        return early
    lasting = ndimage.binary_opening(in_block, np.ones(LASTING_BLOCK_BEATS))
    beside = ndimage.binary_dilation(in_block, iterations=SEEMING_EARLY_BEATS)
    return early & ~beside & ~ndimage.binary_propagation(lasting, mask=early | beside)


def _among(time_s: Floats, spans_s: list[tuple[float, float]]) -> Mask:
    inside = np.zeros(len(time_s), bool)
    for start_s, end_s in spans_s:
        inside[time_s.searchsorted(start_s) : time_s.searchsorted(end_s, "right")] = True
    return inside
