"""Peaks that the recorder's range cut off."""

from collections.abc import Iterator

import numpy as np

from analysis.findings.catalogue import finding
from analysis.recording import Channel
from analysis.result import Finding
from analysis.signals.arrays import Floats

# Clipping is judged on a spread of the beats, and not on fewer than the second count.
MOST_BEATS = 40
FEWEST_BEATS = 3

# A peak is clipped when it stays at the recording's extreme for this long.
CLIPPED_S = 0.008
# That is sought within this time of the beat, and reported from this share of the beats on.
QRS_REACH_S = 0.06
CLIPPED_BEATS_SHARE = 0.25
# Where every wave points one way the baseline is an extreme too. A clipped level lies this share
# of the span from it.
CLIPPED_HEIGHT_SHARE = 0.1


def _around_beats(channel: Channel, time_s: Floats, before_s: float, after_s: float) -> Floats:
    """Return the recorded samples around some of the beats, a row a beat."""
    at = np.rint(time_s[:: len(time_s) // MOST_BEATS + 1] * channel.rate_hz).astype(np.int64)
    offsets = np.arange(-round(before_s * channel.rate_hz), round(after_s * channel.rate_hz) + 1)
    rows = np.asarray(channel.samples).take(at[:, None] + offsets, mode="clip").astype(float)
    return rows[np.isfinite(rows).all(axis=1)]


def clipping(channel: Channel, time_s: Floats) -> Iterator[Finding]:
    rows = _around_beats(channel, time_s, QRS_REACH_S, QRS_REACH_S)
    if len(rows) < FEWEST_BEATS:
        return
    least = max(2, round(CLIPPED_S * channel.rate_hz))
    middle = np.median(rows)
    for rail in (rows.max(), rows.min()):
        far = abs(rail - middle) > CLIPPED_HEIGHT_SHARE * np.ptp(rows)
        if far and np.mean((rows == rail).sum(axis=1) >= least) >= CLIPPED_BEATS_SHARE:
            yield finding("clipped")
            return
