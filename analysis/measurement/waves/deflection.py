"""Peaks and troughs of the averaged cycle, and the feet of their limbs."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from analysis.cycles.averaging import RATE_HZ
from analysis.signals.arrays import Floats
from analysis.signals.portrait import trajectory

# A wave is sharp as far as the trace falls away within this time of its peak.
SHARP_S = 0.11


@dataclass(frozen=True)
class Deflection:
    """Positions are indices into the averaged cycle."""

    peak: int
    sign: int
    # Over the baseline.
    height: float
    # The lesser of that and its height over its surroundings.
    size: float
    # The same over its near surroundings, which is small for a slow sag of the baseline.
    sharpness: float
    # Its limbs lie between these.
    start: int
    stop: int


def samples(time_s: float) -> int:
    return round(time_s * RATE_HZ)


def smoothed(z: Floats, start: int, stop: int, width_s: float) -> tuple[Floats, Floats]:
    """Return z and dz/dt, smoothed as if the trace were level outside two indices."""
    held = np.minimum(np.maximum(np.arange(len(z)), start), stop)
    return trajectory(z[held], RATE_HZ, width_s)


def deflections(z: Floats, start: int, stop: int) -> list[Deflection]:
    """Return the peaks above the baseline and the troughs below it, between two indices."""
    found = []
    reach = samples(SHARP_S)
    for sign in (1, -1):
        part = sign * z[start : stop + 1]
        peaks, shape = signal.find_peaks(part, height=0, prominence=0)
        for peak, prominence in zip(peaks.tolist(), shape["prominences"].tolist(), strict=True):
            height = float(part[peak])
            size = min(height, prominence)
            rim = max(part[max(peak - reach, 0) : peak].min(), part[peak : peak + reach].min())
            sharpness = min(size, height - float(rim))
            found.append(Deflection(start + peak, sign, height, size, sharpness, start, len(z) - 1))
    return found


def foot(z: Floats, dz: Floats, wave: Deflection, end: int, limb_s: float, beyond_s: float) -> int:
    """Return where the limb from the peak towards `end` meets the level.

    The foot is the corner that spans the largest trapezium between the limb's steepest point,
    within `limb_s` of the peak, and a time `beyond_s` further on. Unlike a threshold on the
    slope, an area is little moved by noise.
    """
    direction = 1 if end > wave.peak else -1
    limb = np.arange(wave.peak, end + direction, direction)
    steepest = int((-direction * wave.sign * dz[limb[: samples(limb_s)]]).argmax())
    tail = limb[steepest : steepest + samples(beyond_s) + 1]
    area = wave.sign * (z[tail[0]] - z[tail]) * (2 * samples(beyond_s) - np.arange(len(tail)))
    return int(tail[area.argmax()])
