"""Which beats may shape the outline, and when too few are left. The paper takes them all."""

import numpy as np

from analysis.recording import Channel, InputError
from analysis.signals.arrays import Floats, Indices, Mask

# With fewer, a single beat would be enough to push the outline out.
FEWEST_BEATS = 6
# A wave that is faulty in more than this share of the beats is not trusted in the rest.
MOST_FAULTY = 0.5
# This near to its extreme, as a share of its range, a wave counts as being on it.
RAIL_BAND = 0.005
# The extremes, without the odd spike.
RAIL_PERCENTILES = (1, 99)
# A sine wave spends 4.5 % of its period that near to its crest; a clipped one stays there.
RAIL_SHARE = 0.1
# A sensor that has come off leaves a wave below this share of the recording's tall beats.
FLAT_HEIGHT, TALL_PERCENTILE = 0.1, 75
# Median correlation of a beat's pulse slope with the other beats'. Noise gives about 0.
LEAST_LIKENESS = 0.5
# A monitor may show a pulse only after the next beat, which matters in an irregular rhythm.
DELAYS_S = (0.0, 0.2, 0.4, 0.6, 0.8)
# A beat strays if it is this many times farther from the usual beat than most are,
STRAY_RATIO = 3.0
# and farther than this, in heights of the usual beat.
STRAY_DISTANCE = 0.15
# Beats are compared over the length of a short one, so that few run into the next.
SHORT_PERCENTILE = 25
# Keeps a flat beat from dividing by zero.
_TINY = 1e-30


def sound_beats(pulse: Channel, bounds_s: Floats) -> Mask:
    """Return the beats whose pulse wave, as recorded, is neither missing, flat nor clipped."""
    edges = np.rint(bounds_s * pulse.rate_hz).astype(int)
    beats = [pulse.samples[start : stop + 1] for start, stop in edges]
    height = np.array([np.ptp(beat) for beat in beats])
    missing = ~np.isfinite(height)
    if missing.mean() > MOST_FAULTY:
        raise InputError(
            f"The pulse wave has gaps in {missing.mean():.0%} of the beats. "
            "Check the sensor's connection, and record again."
        )
    flat = height <= FLAT_HEIGHT * np.percentile(height[~missing], TALL_PERCENTILE)
    if flat.mean() > MOST_FAULTY:
        raise InputError(
            f"The pulse wave is flat in {flat.mean():.0%} of the beats. "
            "Check that the sensor is on a warm finger, and record again."
        )
    band = RAIL_BAND * np.median(height[~missing & ~flat])
    low, high = np.nanpercentile(pulse.samples, RAIL_PERCENTILES)
    on_rail = [max(np.mean(np.abs(beat - rail) <= band) for rail in (low, high)) for beat in beats]
    clipped = (np.array(on_rail) > RAIL_SHARE) & ~flat
    if clipped.mean() > MOST_FAULTY:
        raise InputError(
            f"The pulse wave is clipped in {clipped.mean():.0%} of the beats: its crests or "
            "troughs are cut off. Lower the sensor's gain, and record again."
        )
    return np.asarray(~(missing | flat | clipped))


def typical_beats(ecg: Floats, pulse: Floats, bounds: Indices, rate_hz: float) -> Mask:
    """Return the beats that keep near the usual beat in both signals."""
    if len(bounds) < FEWEST_BEATS:
        raise InputError(
            f"An outline needs {FEWEST_BEATS} whole beats with both signals, and there are "
            f"{len(bounds)}. Record for longer, with both sensors in place."
        )
    # Time runs from the beat, since the pulse's delay does not stretch with the interval.
    at = bounds[:, :1] + np.arange(np.percentile(np.diff(bounds), SHORT_PERCENTILE), dtype=int)
    slope = np.gradient(pulse)
    delayed = (slope.take(at + round(delay_s * rate_hz), mode="clip") for delay_s in DELAYS_S)
    if not any(_median_correlation(beats) >= LEAST_LIKENESS for beats in delayed):
        raise InputError(
            "The pulse wave does not follow the heartbeats: it is flat but for noise, or disturbed "
            "by movement. Check the sensor, and record again."
        )
    return _near_usual(ecg.take(at, mode="clip")) & _near_usual(pulse.take(at, mode="clip"))


def _median_correlation(beats: Floats) -> float:
    centred = beats - beats.mean(axis=1, keepdims=True)
    unit = centred / (np.linalg.norm(centred, axis=1, keepdims=True) + _TINY)
    others = unit.sum(axis=0) - unit
    return float(np.median((unit * others).sum(axis=1) / (np.linalg.norm(others, axis=1) + _TINY)))


def _near_usual(beats: Floats) -> Mask:
    distance = np.sqrt(np.mean((beats - np.median(beats, axis=0)) ** 2, axis=1))
    height = np.median(np.ptp(beats, axis=1))
    return np.asarray(distance <= max(STRAY_RATIO * np.median(distance), STRAY_DISTANCE * height))
