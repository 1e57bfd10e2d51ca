"""Beats that a pacemaker started.

Recorders turn its pulse into a spike, a step or a short burst. What these share is a corner far
sharper than any in the complex that follows, at the same time before each beat.
"""

from collections.abc import Sequence

import numpy as np

from analysis.recording import Channel
from analysis.signals.arrays import Floats, Mask
from analysis.signals.kernels import kernel

# A slower recorder smears the pulse into a wave.
LEAST_RATE_HZ = 240.0
# A corner is the second difference over this step.
STEP_S = 0.002
# The pulse is sought from this long before the beat, and its complex until this long after.
BEFORE_S, AFTER_S = 0.3, 0.16
# The pulse and the filters' ringing are over in this time.
PULSE_S = 0.04
# It starts where the corner first reaches this share of its height.
START_SHARE = 0.4
# Its corner is these multiples of the complex's sharpest, and of the noise.
OVER_COMPLEX, OVER_NOISE = 2.0, 15.0
# The rest are shares of the beat's height. A paced complex is wide, so this much of it comes late,
# unless the corner is a needle such as no heart makes.
LATE, NEEDLE = 0.4, 0.5
# Beyond that, a pulse is told from a sharp R wave in one of two ways.
# Little goes before it, nearly all follows, and its corner times `over_complex` is large:
QUIET, NEARLY_ALL, STANDS_OUT = 0.2, 0.8, 0.25
# or half of it does, and the corner is very sharp, and rises out of a level line.
HALF, VERY_SHARP, LEVEL = 0.45, 0.25, 0.04
# Interference falls anywhere. This many pulses of the neighbouring beats keep one time.
JITTER_S, FEWEST_PULSES, NEIGHBOURS = 0.012, 3, 9
# Beats are taken this many at a time, to keep a long recording's copy small.
BLOCK = 1000


def paced_beats(channels: Sequence[Channel], time_s: Floats) -> Mask:
    """The first channel says which are taken: those of its rate and length."""
    first = channels[0]
    if first.rate_hz < LEAST_RATE_HZ or len(time_s) < FEWEST_PULSES:
        return np.zeros(len(time_s), bool)
    alike = [
        c for c in channels if (c.rate_hz, len(c.samples)) == (first.rate_hz, len(first.samples))
    ]
    lead_s = np.concatenate(
        [_pulse_leads_s(alike, part) for part in np.array_split(time_s, len(time_s) // BLOCK + 1)]
    )
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(lead_s, NEIGHBOURS // 2, constant_values=np.nan), NEIGHBOURS
    )
    return np.asarray((np.abs(around - lead_s[:, None]) < JITTER_S).sum(axis=1) >= FEWEST_PULSES)


def _pulse_leads_s(channels: Sequence[Channel], time_s: Floats) -> Floats:
    """Return how long before each beat its pulse comes; NaN if it has none."""
    rate_hz = channels[0].rate_hz
    before = round(BEFORE_S * rate_hz)
    at = np.rint(time_s * rate_hz).astype(np.int64)
    at = at[:, None] + np.arange(-before, round(AFTER_S * rate_hz))
    rows = np.stack([np.asarray(c.samples).take(at, mode="clip") for c in channels], axis=1)
    # A lead with a gap near the beat has no say.
    rows[~np.isfinite(rows).all(axis=2)] = 0
    rows = (rows - rows[:, :, :1]).astype(np.float32)
    pulse = _pulses(rows, max(round(STEP_S * rate_hz), 1), round(PULSE_S * rate_hz), before)
    return np.where(pulse >= 0, (before - pulse) / rate_hz, np.nan)


@kernel
def _pulses(rows: Floats, step: int, width: int, beat: int) -> Floats:
    """`rows` has a beat, a lead and a time as its axes. Return each pulse's start, or -1."""
    found = np.full(len(rows), -1.0)
    for number, leads in enumerate(rows):
        corner = np.zeros(leads.shape[1], np.float32)
        for z in leads:
            for i in range(step, len(z) - step):
                corner[i] += (z[i - step] - 2 * z[i] + z[i + step]) ** 2
        corner = np.sqrt(corner)
        start = _start(corner, 0, beat + width // 2, width)
        sharpest = corner[start : start + width].max()
        if sharpest < OVER_COMPLEX * corner[start + width :].max() and start + 2 * width < beat:
            # That may have been the atrial pulse of two.
            start = _start(corner, start + width, beat + width // 2, width)
            sharpest = corner[start : start + width].max()
        over_complex = sharpest / (corner[start + width :].max() + 1e-30)
        if over_complex < OVER_COMPLEX or sharpest < OVER_NOISE * np.median(corner):
            continue
        height = _span(leads, start + width // 2, len(corner)) + 1e-30
        is_late = _span(leads, start + 2 * width, len(corner)) >= LATE * height
        if not (is_late or sharpest >= NEEDLE * height):
            continue
        follows, sharp = _span(leads, start + width, len(corner)) / height, sharpest / height
        before = _span(leads, max(start - width, 0), max(start - 3 * step, 1)) / height
        if (follows >= NEARLY_ALL and sharp * over_complex >= STANDS_OUT and before <= QUIET) or (
            follows >= HALF and sharp >= VERY_SHARP and before <= LEVEL
        ):
            found[number] = start
    return found


@kernel
def _start(corner: Floats, first: int, stop: int, width: int) -> int:
    peak = first + corner[first:stop].argmax()
    earliest = max(peak - 3 * width // 4, first)
    return int(earliest + (corner[earliest : peak + 1] >= START_SHARE * corner[peak]).argmax())


@kernel
def _span(leads: Floats, start: int, stop: int) -> float:
    total = 0.0
    for z in leads:
        total += (z[start:stop].max() - z[start:stop].min()) ** 2
    return float(np.sqrt(total))
