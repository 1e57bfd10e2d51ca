"""Draw the waves of every beat, many beats at a time."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from analysis.signals.arrays import Floats, Indices
from analysis.simulator.parameters import Model
from analysis.simulator.rhythms import BeatKind, Event
from analysis.simulator.shapes import PACED, VENTRICULAR, Profile, Shape, height_mv

# No profile is above a microvolt this many widths from its centre.
WAVE_REACH = 7
# Few enough for their samples to stay in the processor's cache.
BEATS_AT_ONCE = 64
# A pacemaker's pulse is shorter than a sample, and the next sample swings back.
PULSE_MV, PULSE_BEFORE_S = (2.0, -0.3), 0.075
# The axes of a table of waves are the event, the wave from P to T, and these.
AMPLITUDE, CENTRE, BEFORE, AFTER = range(4)
P, ST, T = 0, 4, 5


def draw_cycles(
    model: Model, events: Sequence[Event], time_s: Floats, random: np.random.Generator
) -> Floats:
    clean = np.zeros_like(time_s)
    if not events or not len(time_s):
        return clean
    kinds = list({event.kind for event in events})
    shapes = [_shape(model, kind).waves for kind in kinds]
    which = np.array([kinds.index(event.kind) for event in events])
    waves = np.array([[astuple(wave)[:4] for wave in shape] for shape in shapes], float)[which]
    profiles = np.array([[wave.profile for wave in shape] for shape in shapes])
    _vary(waves, model, events, random)
    at_s = np.array([event.time_s for event in events])
    for first in range(0, len(events), BEATS_AT_ONCE):
        block = slice(first, first + BEATS_AT_ONCE)
        _add(clean, model.rate_hz, time_s, at_s[block], waves[block], profiles[which[block]])
    paced_s = np.array([event.time_s for event in events if event.kind == "paced"])
    pulses = np.rint((paced_s - PULSE_BEFORE_S) * model.rate_hz).astype(int)
    for offset, pulse_mv in enumerate(PULSE_MV):
        clean[pulses[pulses >= 0] + offset] += model.ventricular_gain * pulse_mv
    return clean


def _shape(model: Model, kind: BeatKind | None) -> Shape:
    if kind is None:
        return model.shape.scaled((1, 0, 0, 0, 0, 0))
    if kind in ("ventricular", "ventricular_escape", "paced"):
        return (PACED if kind == "paced" else VENTRICULAR).scaled((model.ventricular_gain,) * 6)
    return model.shape


def _vary(
    waves: Floats, model: Model, events: Sequence[Event], random: np.random.Generator
) -> None:
    bounds = model.variation
    limits = np.tile([bounds.amplitude, bounds.centre, bounds.width, bounds.width], (6, 1))
    limits = limits.astype(float)
    limits[T, CENTRE] = bounds.t_centre
    waves *= 1 + limits * random.uniform(-1, 1, waves.shape)
    # Repolarisation shortens with the cube root of the interval (Fridericia).
    pace = np.array([event.cycle_s ** (1 / 3) for event in events])[:, None]
    waves[:, P, CENTRE:] *= np.minimum(pace, 1)
    waves[:, ST:, CENTRE:] *= pace[:, None]
    waves[:, P, AMPLITUDE] *= [event.has_p for event in events]


def _add(
    clean: Floats,
    rate_hz: float,
    time_s: Floats,
    beats_s: Floats,
    waves: Floats,
    profiles: np.ndarray,
) -> None:
    """Add in the order of the beats and their waves, so that no sum depends on the blocks."""
    is_drawn = waves[:, :, AMPLITUDE] != 0
    beat_s = beats_s[np.nonzero(is_drawn)[0]]
    amplitude_mv, centre_s, before_s, after_s = waves[is_drawn].T
    reach_s = WAVE_REACH * np.maximum(before_s, after_s)
    first = np.searchsorted(time_s, beat_s + centre_s - reach_s)
    counts = np.searchsorted(time_s, beat_s + centre_s + reach_s) - first

    def spread(values: Floats | Indices) -> np.ndarray:
        return np.repeat(values, counts)

    at = np.arange(counts.sum()) + spread(first - (np.cumsum(counts) - counts))
    offset_s = at / rate_hz - spread(beat_s) - spread(centre_s)
    widths = np.abs(offset_s) / np.where(offset_s < 0, spread(before_s), spread(after_s))
    heights = height_mv("gaussian", spread(amplitude_mv), widths)
    others: set[Profile] = set(profiles[is_drawn].tolist()) - {"gaussian"}
    for profile in others:
        own = spread(profiles[is_drawn] == profile)
        heights[own] = height_mv(profile, spread(amplitude_mv)[own], widths[own])
    np.add.at(clean, at, heights)
