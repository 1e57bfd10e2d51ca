"""From the odds of overlapping spans to runs of beats that do not flicker."""

import numpy as np

from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.kernels import kernel
from analysis.signals.runs import runs

# No one span is trusted beyond these log-odds.
SUREST = 4.0
# What a change of rhythm costs, in log-odds summed over beats.
CHANGE_COST = 25.0
# An onset or end may move this many beats, to where the intervals begin or cease to vary.
EDGE_REACH = 16
# In fibrillation most intervals differ from the one before by more than this share.
UNEVEN = 0.05


def odds_by_beat(odds: Floats, spans: Indices) -> Floats:
    centres = (spans.sum(axis=1) - 1) / 2
    return np.interp(np.arange(spans[-1, 1]), centres, odds.clip(-SUREST, SUREST))


@kernel
def likeliest(odds: Floats) -> Mask:
    """Return where a rhythm holds on the likeliest path through its log-odds (Viterbi)."""
    # With two states, all that counts is how far the one leads the other.
    lead, so_far = np.empty(len(odds)), 0.0
    for i in range(len(odds)):
        so_far = lead[i] = min(max(so_far, -CHANGE_COST), CHANGE_COST) + odds[i]
    holds, state = np.empty(len(odds), np.bool_), so_far > 0
    for i in range(len(odds) - 1, -1, -1):
        state = holds[i] = lead[i] > 0 if abs(lead[i]) > CHANGE_COST else state
    return holds


def with_sharp_edges(holds: Mask, interval_s: Floats) -> Mask:
    """Move each onset and end, which the spans blur, to the best place nearby."""
    edges = np.flatnonzero(np.diff(holds)) + 1
    if not len(edges):
        return holds
    change = np.abs(np.diff(np.log(interval_s.clip(1e-3)), prepend=np.nan))
    uneven = np.cumsum(np.nan_to_num(np.minimum(change / UNEVEN, 2) - 1))
    limits = np.concatenate([[0], (edges[:-1] + edges[1:]) // 2, [len(holds)]])
    sharp = holds.copy()
    for edge, least, most in zip(edges, limits[:-1], limits[1:], strict=True):
        first, stop = max(edge - EDGE_REACH, least), min(edge + EDGE_REACH, most)
        best = first + 1 + (uneven[first:stop] * (1 if holds[edge] else -1)).argmin()
        sharp[first:best], sharp[best:stop] = holds[edge - 1], holds[edge]
    return sharp


def lasting(holds: Mask, time_s: Floats, shortest_s: float) -> Mask:
    """Drop the brief runs. One that is most of the recording stays, however brief that is."""
    kept = holds.copy()
    for first, stop in runs(holds):
        if time_s[stop - 1] - time_s[first] < shortest_s and 2 * (stop - first) <= len(holds):
            kept[first:stop] = False
    return kept
