"""The repolarisation score: a second opinion on lead I, beside β_T.

An additive logistic model on the averaged cycle and its portrait. It says how much the cycle
resembles those that cardiologists labelled ischaemic in PTB-XL; it is no probability of disease.
Each input acts through a line with one bend, so the parts' effects add up to the log-odds.
`python -m benchmarks.fit_score` writes the numbers to score.toml.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.score_inputs import PARTS, read_parts
from analysis.result import Contribution
from analysis.signals.arrays import Floats

MODEL_PATH = Path(__file__).with_name("score.toml")
# An input counts up to this many standard deviations from its mean in normal records.
FARTHEST_SD = 5.0
# From this share of its threshold, the score makes a high β_T count fully.
BACKING_SHARE = 0.85


@dataclass(frozen=True)
class Score:
    value: float
    threshold: float
    # The largest effect first.
    contributions: tuple[Contribution, ...]
    # From this share of the threshold a score is near it, so a site's own threshold moves both.
    near_share: float = 0.8

    @property
    def flagged(self) -> bool:
        return self.value >= self.threshold

    @property
    def is_near(self) -> bool:
        """Whether it is flagged or nearly so."""
        return self.value >= self.near_share * self.threshold

    @property
    def backs_beta_t(self) -> bool:
        return self.value >= BACKING_SHARE * self.threshold


def repolarisation_score(measurement: Measurement, threshold: float | None = None) -> Score:
    """Score a calibrated lead I. A part's effect is zero on average among the healthy."""
    model = _model()
    effects = []
    for name, reading in read_parts(measurement).items():
        part, fitted = PARTS[name], model["parts"][name]
        mean, sd, slope, bend = np.transpose(fitted["inputs"])
        straight, bent = terms(reading.inputs, mean, sd)
        effect = round(float(straight @ slope + bent @ bend - fitted["healthy"]), 3)
        effects.append(
            Contribution(name, part.label, reading.counted, part.unit, effect, reading.measured)
        )
    return Score(
        round(float(special.expit(model["intercept"] + sum(c.effect for c in effects))), 3),
        model["threshold"] if threshold is None else threshold,
        tuple(sorted(effects, key=lambda contribution: -abs(contribution.effect))),
        model["near"] / model["threshold"],
    )


def terms(inputs: Floats, mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """Return what the slopes and the bends multiply."""
    standard = np.clip((inputs - mean) / sd, -FARTHEST_SD, FARTHEST_SD)
    return standard, np.abs(standard)


@cache
def _model() -> dict[str, Any]:
    return tomllib.loads(MODEL_PATH.read_text(encoding="utf-8"))
