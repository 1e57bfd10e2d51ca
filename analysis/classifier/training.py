"""The training mode: Kmax, M, the scaling and the weights, all from the examples given."""

import warnings
from dataclasses import dataclass
from typing import Self

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler

from analysis.classifier.network import Network, features
from analysis.classifier.people import deal, head_count
from analysis.signals.arrays import Floats, Indices, Mask, Points
from analysis.two_signals import elbow, reconstruction_errors

# A clinic has tens or hundreds of examples, so the network is small and its weights are penalised.
HIDDEN_UNITS = 8
WEIGHT_PENALTY = 1.0
MAX_ITERATIONS = 60
INNER_FOLDS = 3
ELBOW_MULTIPLES = (1, 2, 4)


@dataclass(frozen=True, eq=False)
class Examples:
    """Classes and people are numbered from 0."""

    outlines: list[Points]
    classes: Indices
    people: Indices
    # Each belongs to its own outline alone, so working it out beforehand leaks nothing.
    elbows: Indices

    @classmethod
    def of(cls, outlines: list[Points], classes: Indices, people: Indices) -> Self:
        elbows = [elbow(reconstruction_errors(outline, len(outline))) for outline in outlines]
        return cls(outlines, classes, people, np.array(elbows))

    def __getitem__(self, kept: Mask) -> Self:
        outlines = [self.outlines[at] for at in np.flatnonzero(kept)]
        return type(self)(outlines, self.classes[kept], self.people[kept], self.elbows[kept])


def train(examples: Examples, rng: np.random.Generator) -> Network:
    """Train as Degtyarev and others do: Kmax is the longest outline, and M starts at the elbow.

    Departure: the detail that tells classes apart may lie past the elbow, so an inner
    cross-validation by person chooses among multiples of it.
    """
    k_max = max(map(len, examples.outlines))
    usual = int(np.median(examples.elbows))
    inputs = {m: features(examples.outlines, k_max, m) for m in np.multiply(usual, ELBOW_MULTIPLES)}
    count = min(INNER_FOLDS, head_count(examples.classes, examples.people).min())
    folds = deal(examples.classes, examples.people, count, rng)
    m = min(inputs, key=lambda each: _held_out_loss(inputs[each], examples, folds))
    return as_network(fit(inputs[m], examples), k_max, int(m))


def fit(inputs: Floats, examples: Examples) -> Pipeline:
    layers = MLPClassifier(
        (HIDDEN_UNITS,),
        activation="tanh",
        solver="lbfgs",
        alpha=WEIGHT_PENALTY,
        max_iter=MAX_ITERATIONS,
        random_state=0,
    )
    pipeline = Pipeline([("scaler", StandardScaler()), ("layers", layers)])
    # Stopping at the limit is intended.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return pipeline.fit(inputs, examples.classes, layers__sample_weight=_weights(examples))


def as_network(pipeline: Pipeline, k_max: int, m: int) -> Network:
    scaler, layers = pipeline
    hidden, output = zip(layers.coefs_, layers.intercepts_, strict=True)
    return Network(k_max, m, scaler.mean_, scaler.scale_, *hidden, *output)


def _weights(examples: Examples) -> Floats:
    """Every class weighs the same, and within it every person, however often recorded."""
    classes = examples.classes
    _, pair, repeats = np.unique(
        examples.people * (classes.max() + 1) + classes, return_inverse=True, return_counts=True
    )
    share = 1 / repeats[pair]
    totals = np.bincount(classes, share)
    return share * totals.mean() / totals[classes]


def _held_out_loss(inputs: Floats, examples: Examples, folds: Indices) -> float:
    """Return the Brier score, which one confident mistake cannot dominate."""
    errors = np.eye(examples.classes.max() + 1)[examples.classes]
    for fold in np.unique(folds):
        held = folds == fold
        errors[held] -= fit(inputs[~held], examples[~held]).predict_proba(inputs[held])
    return float(_weights(examples) @ np.square(errors).sum(axis=1))
