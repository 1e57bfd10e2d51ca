"""What the atria do: fibrillate, flutter, or keep order.

Boosted trees judge overlapping spans of beats. `benchmarks/fit_atria.py` fits them.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.measurement.forest import Forest, load_forests
from analysis.rhythm.atria.interval_inputs import interval_inputs
from analysis.rhythm.atria.smoothing import (
    SUREST,
    lasting,
    likeliest,
    odds_by_beat,
    with_sharp_edges,
)
from analysis.rhythm.atria.spans import quantiles, spans_of
from analysis.rhythm.atria.wave_inputs import wave_inputs
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.signals.kernels import kernel
from analysis.signals.runs import runs

MODEL_PATH = Path(__file__).with_name("trees.npz")
SPAN_BEATS, STEP_BEATS = 32, 16
# Beat times alone are judged in a short span and in a long one around it.
TIMES_SPAN_BEATS, TIMES_STEP_BEATS, TIMES_MARGIN_BEATS = 24, 8, 24
# Limits in log-odds. docs/validation.md says which records were in view when they were set.
# The first of each pair names fibrillation, and the second raises a doubt. Noise misleads one
# lead oftener than several, and a long recording has more chances to go wrong.
LEADS_ODDS, ONE_LEAD_ODDS, LONG_ODDS = (-1.25, -2.7), (-0.7, -2.7), (-0.5, -1.5)
# Flutter waves settle it alone from the first. From the second they raise a doubt, or rename it.
FLUTTER_ODDS, FLUTTER_DOUBT_ODDS = 1.0, 0.0
ILLEGIBLE_ODDS = -2.3
TIMES_ODDS = -1.0
# With no P wave to look at, the log-odds of an episode's beats must add up to this.
TIMES_EVIDENCE = 100.0
# A beat that says nothing of the atria counts this much against an episode, which so outlasts a
# short burst of noise or pacing but not a long one.
SILENT_ODDS = -0.5
# Ventricular beats make any rhythm irregular and hide its P waves. Their share counts so much.
ECTOPIC_ODDS = -4.0
# A span says nothing with fewer conducted beats than this.
FEWEST_CONDUCTED = 4
SHORTEST_EPISODE_S = 15.0
# A longer recording has parts that can be read, and is not refused whole.
LONGEST_ILLEGIBLE_S = 90.0
# A longer time between two beats is a gap in the list.
LONGEST_INTERVAL_S = 4.0


@dataclass(frozen=True, eq=False)
class Atria:
    """One value for each beat. At most one of the first three holds."""

    fibrillation: Mask
    flutter: Mask
    # It may be either, or neither.
    doubtful: Mask
    # A short recording whose peaks are too likely to be noise for any rhythm to be named.
    is_illegible: bool = False

    @cached_property
    def without_p(self) -> Mask:
        return self.fibrillation | self.flutter


def read_atria(leads: LeadSet, beats: Beats, not_conducted: Mask) -> Atria:
    """`leads` are levelled, the portrait's first. Ventricular and paced beats are not conducted."""
    none = np.zeros(len(beats.position), bool)
    if not len(none):
        return Atria(none, none, none)
    spans, inputs = span_inputs(leads, beats, not_conducted)
    noise = _trees()["noise"].shares(inputs)
    is_short = leads.samples.shape[1] <= LONGEST_ILLEGIBLE_S * leads.rate_hz
    if is_short and noise.mean() > ILLEGIBLE_ODDS:
        return Atria(none, none, none, is_illegible=True)

    odds, waves = (_trees()[name].shares(inputs) for name in ("without_p", "flutter"))
    conducted = np.append(0, np.cumsum(beats.usable & ~not_conducted))
    is_silent = conducted[spans[:, 1]] - conducted[spans[:, 0]] < FEWEST_CONDUCTED
    if not is_short:
        is_silent |= noise > ILLEGIBLE_ODDS
        # Days of labelled intervals know more patterns than the short recordings do.
        by_times = _odds_from_times(beats.interval_s, not_conducted)[spans.sum(axis=1) // 2]
        ectopic = np.diff(np.append(0, np.cumsum(not_conducted))[spans]) / np.diff(spans)
        odds = (odds.clip(-SUREST, SUREST) + by_times) / 2 + ECTOPIC_ODDS * ectopic[:, 0]

    def beyond(limit: float, flutter_limit: float) -> Mask:
        by_span = np.maximum(odds - limit, waves - flutter_limit)
        by_span = np.where(is_silent, np.minimum(by_span, SILENT_ODDS), by_span)
        return _episodes(odds_by_beat(by_span, spans), beats.time_s, beats.interval_s)

    limits = LONG_ODDS if not is_short else ONE_LEAD_ODDS if len(leads.names) == 1 else LEADS_ODDS
    named, possible = beyond(limits[0], FLUTTER_ODDS), beyond(limits[1], FLUTTER_DOUBT_ODDS)
    flutter, flutter_odds = none.copy(), odds_by_beat(waves - FLUTTER_DOUBT_ODDS, spans)
    for first, stop in runs(named):
        flutter[first:stop] = likeliest(flutter_odds[first:stop])
    doubtful = lasting(possible & ~named, beats.time_s, SHORTEST_EPISODE_S)
    return Atria(named & ~flutter, flutter, doubtful)


def fibrillation_from_times(time_s: Floats) -> Mask:
    """Return which beats lie in atrial fibrillation, from their rising times alone.

    It is for hours of beats with no trace. A minute or less needs the P wave as well.
    """
    time_s = np.asarray(time_s, float)
    if not np.isfinite(time_s).all() or (np.diff(time_s) < 0).any():
        raise ValueError("Beat times must be finite and in rising order")
    if not len(time_s):
        return np.zeros(0, bool)
    interval_s = np.diff(time_s, prepend=np.nan)
    odds = _odds_from_times(interval_s, np.zeros(len(time_s), bool))
    found = _episodes(odds - TIMES_ODDS, time_s, interval_s)
    for first, stop in runs(found):
        found[first:stop] = odds[first:stop].sum() > TIMES_EVIDENCE
    return found


def _odds_from_times(interval_s: Floats, not_conducted: Mask) -> Floats:
    spans, inputs = time_inputs(interval_s, not_conducted)
    return odds_by_beat(_trees()["times"].shares(inputs), spans)


def span_inputs(leads: LeadSet, beats: Beats, not_conducted: Mask) -> tuple[Indices, Floats]:
    """Return the spans, and a row of the trees' inputs for each."""
    spans = spans_of(len(beats.position), SPAN_BEATS, STEP_BEATS)
    # Room that no interval accounts for was rejected, or lies beyond the first or last beat.
    ends_s = np.concatenate([[0], beats.time_s[1:], [leads.samples.shape[1] / leads.rate_hz]])
    room_s = np.append(0, np.cumsum(beats.room_s * beats.usable))
    clear = np.diff(room_s[spans]) / np.diff(ends_s[spans])
    return spans, np.column_stack(
        [
            interval_inputs(beats.interval_s, not_conducted, spans),
            wave_inputs(leads, beats, not_conducted, spans),
            _likeness(np.nan_to_num(beats.likeness).astype(float), beats.usable, spans),
            clear,
        ]
    )


def time_inputs(interval_s: Floats, not_conducted: Mask) -> tuple[Indices, Floats]:
    interval_s = np.where(interval_s > LONGEST_INTERVAL_S, np.nan, interval_s)
    spans = spans_of(len(interval_s), TIMES_SPAN_BEATS, TIMES_STEP_BEATS)
    wide = np.clip(spans + np.array([-1, 1]) * TIMES_MARGIN_BEATS, 0, len(interval_s))
    inputs = [interval_inputs(interval_s, not_conducted, each) for each in (spans, wide)]
    return spans, np.hstack(inputs)


def _episodes(odds: Floats, time_s: Floats, interval_s: Floats) -> Mask:
    return lasting(with_sharp_edges(likeliest(odds), interval_s), time_s, SHORTEST_EPISODE_S)


@kernel
def _likeness(likeness: Floats, usable: Mask, spans: Indices) -> Floats:
    rows = np.empty((len(spans), 4))
    for i in range(len(spans)):
        first, stop = spans[i, 0], spans[i, 1]
        rows[i, 0], rows[i, 1], rows[i, 2], _, _ = quantiles(likeness[first:stop])
        rows[i, 3] = usable[first:stop].sum() / (stop - first)
    return rows


@cache
def _trees() -> dict[str, Forest]:
    """Their leaves are scaled so that the mean vote is the log-odds."""
    return load_forests(MODEL_PATH)
