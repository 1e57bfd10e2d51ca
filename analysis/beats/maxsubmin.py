"""The MaxSubMin beat detector.

Bodin, Polosin and Kramm (2017): sliding maximum minus sliding minimum, then sliding integration,
turn a QRS complex of any shape into one positive pulse. Departures: the band is narrower, and
their adaptive threshold only gives a first guess. Each pulse is then weighed by its height, its
prominence over the noise and its likeness to the beats around it, and the likeliest sequence wins.
"""

import numpy as np

from analysis.beats.pulse import beat_level, peaks, qrs_band
from analysis.beats.sequence import likeliest_sequence
from analysis.beats.template import likeness_to_template
from analysis.signals.arrays import Floats, Indices
from analysis.signals.kernels import convolve, kernel, running_rank

# The windows of the sliding range, of its integration, and of the median that is the noise floor.
RANGE_WINDOW_S = 0.024
INTEGRATION_WINDOW_S = 0.052
NOISE_WINDOW_S = 2.0

# Shares of the usual beat's pulse: below the first no beat is sought, the second is the
# threshold of the first guess, and above the third height speaks for a beat.
LEAST_HEIGHT = 0.06
FIRST_THRESHOLD = 0.4
EVEN_HEIGHT = 0.3
# Multiples of the noise floor: above the first prominence speaks for a beat, up to the second.
EVEN_PROMINENCE = 3.3
FULL_PROMINENCE = 10.0
# The weights were tuned on half of the MIT-BIH records; see docs/validation.md.
HEIGHT_WEIGHT = 2.0
PROMINENCE_WEIGHT = 3.3
LIKENESS_WEIGHT = 3.0
# Where a P wave lies, from its beat, and the share of the beat's pulse that it stays below.
P_WAVE_S = np.linspace(-0.28, -0.13, 6)
P_WAVE_HEIGHT = 0.35
P_WAVE_COST = 8.0

# A pulse up to this multiple of the one before every beat may be a P wave too.
P_WAVE_TOLERANCE = 1.5
# With fewer beats there is no usual shape or rhythm to weigh, and the choice so far stands.
FEWEST_BEATS = 4
# How often the beats are chosen again, each time against the last choice.
ROUNDS = 2
# The usual interval and height are running quantiles over this many beats. The quantile is just
# below the median, so that in bigeminy it is that of the lesser kind.
INTERVAL_BEATS = 15
HEIGHT_BEATS = 11
USUAL_QUANTILE = 0.45
# Above this squared correlation with the template, shape speaks for a beat.
EVEN_SQUARED_LIKENESS = 0.5
# Noisiness runs from 0 to 1, which it reaches where the usual beat has this prominence.
# It adds to the weight of shape, and this many times to that of rhythm.
NOISY_PROMINENCE = 3
CLEAN_SHAPE_WEIGHT = 0.5
NOISY_RHYTHM_WEIGHT = 2
# A block of this length fits the processor's cache.
BLOCK_SAMPLES = 2048
# The beat level and the noise floor are at least this share of a pulse, so that ratios are finite.
LEAST_LEVEL_SHARE = 1e-3


def find_beats(samples: Floats, rate_hz: float) -> Indices:
    """Return the sample at which each beat's pulse peaks."""
    band = qrs_band(samples, rate_hz)
    pulse = max_sub_min(band, rate_hz)
    at = peaks(pulse, rate_hz)
    level = beat_level(pulse, at, rate_hz)
    tall = pulse[at] > LEAST_HEIGHT * level
    at, level = at[tall], level[tall]
    if not len(at):
        return at
    time_s, height = at / rate_hz, pulse[at].astype(float)
    level = np.maximum(level, LEAST_LEVEL_SHARE * height)
    floor = noise_floor(pulse, at, rate_hz) + LEAST_LEVEL_SHARE * level

    first_odds = 2 * HEIGHT_WEIGHT * np.minimum(np.log(height / level / FIRST_THRESHOLD), 1)
    chosen = likeliest_sequence(time_s, height, first_odds)
    if chosen.sum() < FEWEST_BEATS:
        return at[chosen]

    likeness = np.maximum(likeness_to_template(band, at, at[chosen], rate_hz), 0)
    prominence = np.minimum(height / floor, FULL_PROMINENCE)
    p_wave = np.rint(P_WAVE_S * rate_hz).astype(np.int64)
    before = pulse.take(at + p_wave[:, None], mode="clip").max(axis=0)
    for _ in range(ROUNDS):
        beats_s = time_s[chosen]
        if len(beats_s) < FEWEST_BEATS:
            break
        # Two intervals at a time, so that an extrasystole and its pause cancel.
        interval_s = np.interp(
            time_s, beats_s[1:-1], _usual((beats_s[2:] - beats_s[:-2]) / 2, INTERVAL_BEATS)
        )
        usual_height = np.interp(time_s, beats_s, _usual(height[chosen], HEIGHT_BEATS))
        # The noisier the stretch, the more shape and rhythm must decide.
        noisiness = np.minimum(NOISY_PROMINENCE * floor / usual_height, 1)
        log_odds = (
            HEIGHT_WEIGHT * np.log(np.minimum(height / usual_height, 1) / EVEN_HEIGHT)
            + PROMINENCE_WEIGHT * np.log(prominence / EVEN_PROMINENCE)
            + LIKENESS_WEIGHT
            * (likeness**2 - EVEN_SQUARED_LIKENESS)
            * (CLEAN_SHAPE_WEIGHT + noisiness)
        )
        # A pulse no taller than the one before every beat is a P wave that was not conducted.
        p_height = np.interp(time_s, beats_s, _usual(before[chosen], HEIGHT_BEATS))
        log_odds -= P_WAVE_COST * (
            height < np.minimum(P_WAVE_TOLERANCE * p_height, P_WAVE_HEIGHT * usual_height)
        )
        chosen = likeliest_sequence(
            time_s, height, log_odds, interval_s, 1 + NOISY_RHYTHM_WEIGHT * noisiness
        )
    return at[chosen]


def max_sub_min(band: Floats, rate_hz: float) -> Floats:
    """Return the pulse signal: the sliding range of the QRS band, integrated."""
    length = round(INTEGRATION_WINDOW_S * rate_hz) | 1
    reach = max(1, round(RANGE_WINDOW_S * rate_hz / 2))
    return convolve(_sliding_range(band, reach), np.full(length, 1 / length))


def noise_floor(pulse: Floats, at: Indices, rate_hz: float) -> Floats:
    """Return the level of the pulse signal between the beats around the given samples."""
    step = max(1, round(INTEGRATION_WINDOW_S * rate_hz))
    length = round(NOISE_WINDOW_S * rate_hz / step) | 1
    return running_rank(pulse[::step], length, length // 2)[at // step]


def _usual(values: Floats, count: int) -> Floats:
    return running_rank(values, count, int(USUAL_QUANTILE * count))


@kernel
def _sliding_range(samples: Floats, reach: int) -> Floats:
    out = np.zeros_like(samples)
    for start in range(reach, len(samples) - reach, BLOCK_SAMPLES):
        high = samples[start : min(start + BLOCK_SAMPLES, len(samples) - reach)].copy()
        low = high.copy()
        for shift in range(-reach, reach + 1):
            source = samples[start + shift :]
            for i in range(len(high)):
                high[i] = max(high[i], source[i])
                low[i] = min(low[i], source[i])
        block = out[start:]
        for i in range(len(high)):
            block[i] = high[i] - low[i]
    return out
