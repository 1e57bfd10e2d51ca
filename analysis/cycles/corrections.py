"""Applying a reader's corrections to the signal and to the cycles."""

from dataclasses import replace

import numpy as np

from analysis.cycles.atypical import Labels
from analysis.options import Corrections
from analysis.recording import Recording
from analysis.signals.arrays import Floats, Mask
from analysis.signals.beat_series import Beats

# A corrected cycle is the one within this time: another lead or polarity moves a beat a little.
SAME_BEAT_S = 0.1


def oriented(recording: Recording, corrections: Corrections) -> Recording:
    if not corrections.flip:
        return recording
    flipped = (replace(c, samples=-np.asarray(c.samples, float)) for c in recording.channels)
    return replace(recording, channels=tuple(flipped))


def relabelled(labels: Labels, beats: Beats, corrections: Corrections) -> Labels:
    """Include and exclude cycles. One in a rejected stretch cannot be included."""
    included = _among(beats.time_s, corrections.included_s) & beats.usable
    excluded = _among(beats.time_s, corrections.excluded_s)
    # Excluding a cycle keeps it from the average; an extrasystole stays one until it is included.
    kept = ~included | excluded
    artefact, shape, early = labels.artefact & kept, labels.shape & kept, labels.early & kept
    return replace(
        labels,
        artefact=artefact,
        shape=shape,
        early=early,
        excluded=excluded & ~(artefact | shape | early),
    )


def _among(time_s: Floats, chosen_s: tuple[float, ...]) -> Mask:
    ordered_s = np.sort(chosen_s)
    return np.searchsorted(ordered_s, time_s - SAME_BEAT_S) < np.searchsorted(
        ordered_s, time_s + SAME_BEAT_S
    )
