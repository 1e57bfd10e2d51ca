"""Peaks and troughs of the averaged cycle, and the feet of their limbs."""

from dataclasses import dataclass

import numpy as np

from analysis.cycles.averaging import RATE_HZ
from analysis.signals.arrays import Floats
from analysis.signals.kernels import kernel
from analysis.signals.portrait import gaussian_kernels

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
    return _held(np.asarray(z, float), start, stop, *gaussian_kernels(width_s, RATE_HZ))


@kernel
def _held(
    z: Floats, start: int, stop: int, smooth: Floats, differentiate: Floats
) -> tuple[Floats, Floats]:
    # `portrait.trajectory`, compiled: twelve leads call this some hundred times.
    reach, last = len(smooth) // 2, len(z) - 1
    padded = np.empty(len(z) + 2 * reach)
    for i in range(len(padded)):
        padded[i] = z[min(max(i - reach, start, 0), stop, last)]
    level, speed = np.zeros(len(z)), np.zeros(len(z))
    for tap in range(len(smooth)):
        part = padded[2 * reach - tap :]
        for i in range(len(z)):
            level[i] += smooth[tap] * part[i]
            speed[i] += differentiate[tap] * part[i]
    return level, speed


def deflections(z: Floats, start: int, stop: int) -> list[Deflection]:
    """Return the peaks above the baseline and the troughs below it, between two indices."""
    return [
        Deflection(start + peak, sign, height, size, sharpness, start, len(z) - 1)
        for sign in (1, -1)
        for peak, height, size, sharpness in _peaks(sign * z[start : stop + 1], samples(SHARP_S))
    ]


@kernel
def _peaks(z: Floats, reach: int) -> list[tuple[int, float, float, float]]:
    """Return each peak over zero with its height, size and sharpness. A plateau's is its middle."""
    found = []
    for first in range(1, len(z) - 1):
        height, last = z[first], first
        if height < 0 or z[first - 1] >= height:
            continue
        while last < len(z) - 2 and z[last + 1] == height:
            last += 1
        if z[last + 1] >= height:
            continue
        peak, left, right = (first + last) // 2, first, last
        while left > 0 and z[left - 1] <= height:
            left -= 1
        while right < len(z) - 1 and z[right + 1] <= height:
            right += 1
        size = height - max(0.0, z[left:peak].min(), z[peak : right + 1].min())
        rim = max(z[max(peak - reach, 0) : peak].min(), z[peak : peak + reach].min())
        found.append((peak, height, size, min(size, height - rim)))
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
