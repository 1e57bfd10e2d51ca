"""How clearly the detected peaks are heartbeats, beat by beat and minute by minute.

The weights are those of a logistic regression of real ECGs against the MIT-BIH noise records.
`python -m benchmarks.fit_clarity` writes them to clarity.toml.
"""

import tomllib
from pathlib import Path

import numpy as np
from scipy import ndimage

from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.kernels import sample_at

WEIGHTS_PATH = Path(__file__).with_name("clarity.toml")
# The first three make a beat's clarity; all five make a window's evidence.
SIGNS = ("likeness", "prominence", "agreement", "step", "unevenness")
_STORED = tomllib.loads(WEIGHTS_PATH.read_text(encoding="utf-8"))
WEIGHTS = np.array([_STORED[name] for name in SIGNS])

# Two detectors agree on a beat within this time.
AGREEMENT_S = 0.1
# Clarity is judged over this many beats at a time, so that one odd beat is not noise.
NEIGHBOURHOOD_BEATS = 5
# Below the first score a stretch is noise. Below the second a window holds no heartbeat.
LEAST_CLARITY = 12.5
LEAST_EVIDENCE = 20.0
# A single peak must be this unclear to be noise among clear neighbours.
LEAST_CLARITY_ALONE = 8.5
# However well they repeat, the crests of a sine and the edges of a square wave are no beats.
LEAST_PROMINENCE = 1.8
LARGEST_STEP_SHARE = 0.95
# Between these two, a step across the complex ceases to count against it.
EXACT_REPEAT_LIKENESS = (0.965, 0.985)
# Where most minutes show a heartbeat, a chaotic one is likelier arrhythmia than noise.
BENEFIT_OF_DOUBT = 4.0
# Noise passes for a heart by chance, and seldom for longer than this. Each doubling of that time
# adds one to the evidence, which is less than the best of NSTDB's noise loses by it.
CHANCE_LASTS_S = 20.0

# The detectors' agreement is averaged over this many detections.
AGREEMENT_DETECTIONS = 11
# From the beat: where a complex is compared with its neighbours.
COMPARED_S = np.linspace(-0.14, 0.14, 29)
# The step in level is read across the complex, then across a longer time, at this many points.
STEP_REACHES_S = (0.08, 0.2)
STEP_POINTS = 21
# Unevenness compares two intervals, so a window needs this many beats.
FEWEST_BEATS = 3
# The share of windows with a heartbeat that earns the others the benefit of the doubt.
BEATING_WINDOWS_SHARE = 0.5
# The offsets that keep the regression's logarithms finite.
LIKENESS_CEILING = 1.002
UNEVENNESS_FLOOR = 0.02


def detector_agreement(first: Indices, second: Indices, rate_hz: float) -> Floats:
    """Return, around each of the first detector's beats, the share that both detectors found."""
    if not len(first):
        return np.empty(0)
    both = np.sort(np.concatenate([first, second])).astype(float)
    paired = np.diff(both, prepend=-np.inf, append=np.inf) < AGREEMENT_S * rate_hz
    shared = (paired[1:] | paired[:-1]).astype(float)
    return np.interp(
        first, both, ndimage.uniform_filter1d(shared, AGREEMENT_DETECTIONS, mode="mirror")
    )


def likeness_to_neighbours(band: Floats, position: Floats, rate_hz: float) -> Floats:
    """Return each complex's best correlation with the two before it and the two after."""
    complexes = sample_at(band, position[:, None] + COMPARED_S * rate_hz)
    complexes /= np.linalg.norm(complexes, axis=1, keepdims=True) + 1e-30
    likeness = np.zeros(len(position))
    for lag in (1, 2):
        pair = (complexes[lag:] * complexes[:-lag]).sum(axis=1)
        likeness[lag:] = np.maximum(likeness[lag:], pair)
        likeness[:-lag] = np.maximum(likeness[:-lag], pair)
    return likeness


def in_noise(
    likeness: Floats, prominence: Floats, agreement: Floats, weights: Floats = WEIGHTS
) -> Mask:
    """Return the beats whose neighbourhood is noise."""
    if not len(likeness):
        return np.zeros(0, bool)
    own = weights[:3] @ _beat_signs(likeness, prominence, agreement)
    likeness, prominence = (
        ndimage.median_filter(values, NEIGHBOURHOOD_BEATS, mode="mirror")
        for values in (likeness, prominence)
    )
    noise = (own < LEAST_CLARITY_ALONE) | (
        weights[:3] @ _beat_signs(likeness, prominence, agreement) < LEAST_CLARITY
    )
    # Noise ends at the first clear beat, which the median would place a beat too soon.
    return ndimage.binary_dilation(noise, mask=own < LEAST_CLARITY + BENEFIT_OF_DOUBT) | noise


def heartbeat_evidence(
    samples: Floats,
    position: Floats,
    rate_hz: float,
    likeness: Floats,
    prominence: Floats,
    agreement: Floats,
) -> float:
    """Return the evidence that one window's beats are a heart's."""
    signs = window_signs(samples, position, rate_hz, likeness, prominence, agreement)
    if signs is None:
        return -np.inf
    doublings = np.log2(max(float(np.ptp(position)) / rate_hz / CHANCE_LASTS_S, 1))
    return float(WEIGHTS @ signs + doublings)


def window_signs(
    samples: Floats,
    position: Floats,
    rate_hz: float,
    likeness: Floats,
    prominence: Floats,
    agreement: Floats,
) -> Floats | None:
    """Return a window's SIGNS, each higher for a heart; None where it cannot be one.

    Footsteps are clear and repeat too; but a heart keeps time, and its QRS complex comes back
    to the level that it left.
    """
    if len(position) < FEWEST_BEATS:
        return None
    step, lasting_step = (_step(samples, position, reach_s * rate_hz) for reach_s in STEP_REACHES_S)
    if lasting_step > LARGEST_STEP_SHARE or np.median(prominence) < LEAST_PROMINENCE:
        return None
    # A very wide complex has not come back by then either, but it repeats as no footstep does.
    step *= float(np.interp(np.median(likeness), EXACT_REPEAT_LIKENESS, (1, 0)))
    intervals = np.diff(position)
    unevenness = np.median(np.abs(np.diff(intervals))) / (np.median(intervals) + 1e-9)
    usual = _beat_signs(*np.array([np.median(likeness), np.median(prominence), agreement.mean()]))
    return np.append(usual, [-step, -np.log(UNEVENNESS_FLOOR + unevenness)])


def without_heartbeat(evidence: Floats) -> Mask:
    """Return the windows that hold no heartbeat."""
    beating = np.mean(evidence >= LEAST_EVIDENCE) >= BEATING_WINDOWS_SHARE
    return evidence < LEAST_EVIDENCE - (BENEFIT_OF_DOUBT if beating else 0)


def _step(samples: Floats, position: Floats, reach: float) -> float:
    """Return how far the usual peak ends from where it began, as a share of its span."""
    complexes = sample_at(samples, position[:, None] + np.linspace(-reach, reach, STEP_POINTS))
    usual = np.median(complexes - complexes[:, :1], axis=0)
    return float(abs(usual[-1]) / (np.ptp(usual) + 1e-30))


def _beat_signs(likeness: Floats, prominence: Floats, agreement: Floats) -> Floats:
    """Beats repeat, stand out, and are found by both detectors; the peaks of noise do not."""
    unlikeness = LIKENESS_CEILING - np.minimum(likeness, 1)
    return np.array([-np.log(unlikeness), np.log(prominence), agreement])
