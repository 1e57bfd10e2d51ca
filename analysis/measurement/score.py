"""The repolarisation score: a second opinion on lead I, beside β_T.

A logistic model on a few features of the averaged cycle and its portrait. It says how much the
cycle resembles those that cardiologists labelled ischaemic in PTB-XL; it is no probability of
disease. `python -m benchmarks.fit_score` writes its coefficients to score.toml.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from analysis.cycles.averaging import RATE_HZ
from analysis.measurement.averaged_cycle import Measurement
from analysis.result import Contribution
from analysis.signals.portrait import trajectory

MODEL_PATH = Path(__file__).with_name("score.toml")
USUAL_PR_MS = 170.0


@dataclass(frozen=True)
class Feature:
    label: str
    unit: str
    # Values are held within this range, so that no single one can run away with the score.
    low: float
    high: float


FEATURES = {
    "t_height": Feature("Height of the T wave where it should peak", "% of QRS", -8, 25),
    "t_fall": Feature("Speed of the T loop's fall", "QRS heights/s", 0.3, 5),
    "st_t_dip": Feature("Deepest dip of the ST segment and T wave", "mV", -0.12, 0),
    "qrs_duration": Feature("QRS duration", "ms", 70, 130),
    "qrs_start": Feature("Level 30 ms before the R peak", "% of QRS", -20, 30),
    "pr_interval": Feature("PR interval", "ms", 120, 240),
}
NEAR_SHARE = 0.7


@dataclass(frozen=True)
class Score:
    value: float
    threshold: float
    # The largest effect first.
    contributions: tuple[Contribution, ...]

    @property
    def flagged(self) -> bool:
        return self.value >= self.threshold

    @property
    def is_near(self) -> bool:
        """Whether it is flagged or nearly so."""
        return self.value >= NEAR_SHARE * self.threshold


def repolarisation_score(measurement: Measurement, threshold: float | None = None) -> Score:
    """Score a calibrated lead I. An effect is the distance from the mean, times its weight."""
    model = _model()
    effects = []
    for name, found in _features(measurement).items():
        feature, term = FEATURES[name], model["features"][name]
        measured = None if found is None else round(float(found), 3)
        # Only PR can be missing.
        value = float(
            np.clip(USUAL_PR_MS if measured is None else measured, feature.low, feature.high)
        )
        effect = round(term["weight"] * (value - term["mean"]), 3)
        effects.append(Contribution(name, feature.label, value, feature.unit, effect, measured))
    return Score(
        round(float(special.expit(model["intercept"] + sum(c.effect for c in effects))), 3),
        model["threshold"] if threshold is None else threshold,
        tuple(sorted(effects, key=lambda contribution: -abs(contribution.effect))),
    )


def _features(measurement: Measurement) -> dict[str, float | None]:
    waves, cycle = measurement.waves, measurement.cycle
    time_s, z, span = cycle.time_s, cycle.z - waves.isoelectric, waves.qrs_span
    smooth, speed = trajectory(z, RATE_HZ, 0.011)
    onset_s, offset_s = waves.qrs_s
    pace = measurement.interval_s**0.5
    qrs = (time_s >= onset_s) & (time_s <= offset_s)
    st_t = (time_s > min(offset_s + 0.06, time_s[-2])) & (
        time_s < max(0.38 * pace, offset_s + 0.14)
    )
    usual_peak = np.interp(np.linspace(0.25, 0.29, 5) * pace, time_s, smooth)
    return {
        "t_height": 100 * usual_peak.mean() / span,
        "t_fall": -speed[st_t].min() / span,
        "st_t_dip": smooth[st_t].min(),
        "qrs_duration": 1000 * (offset_s - onset_s),
        "qrs_start": 100 * np.interp(time_s[qrs][z[qrs].argmax()] - 0.03, time_s, z) / span,
        "pr_interval": measurement.pr_ms or None,
    }


@cache
def _model() -> dict[str, Any]:
    return tomllib.loads(MODEL_PATH.read_text(encoding="utf-8"))
