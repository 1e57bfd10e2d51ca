"""Finding heartbeats. Both detectors take finite samples and return sample indices."""

from collections.abc import Callable

from analysis.beats import maxsubmin, phase_plane
from analysis.options import Detector
from analysis.signals.arrays import Floats, Indices

DETECTORS: dict[Detector, Callable[[Floats, float], Indices]] = {
    "maxsubmin": maxsubmin.find_beats,
    "phase-plane": phase_plane.find_beats,
}
