"""How well training does on people whom it has not seen. The paper has no such test."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from sklearn.metrics import confusion_matrix, roc_curve
from threadpoolctl import threadpool_limits

from analysis.classifier import statistics
from analysis.classifier.network import Network
from analysis.classifier.people import FOLDS, PEOPLE_PER_CLASS, deal, head_count, representatives
from analysis.classifier.training import Examples, train
from analysis.recording import InputError
from analysis.signals.arrays import Floats, Indices

# Stricter than the usual 5 %, because people train again as their labels grow.
SIGNIFICANCE = 0.01
CHANCE_AUC = 0.5


@dataclass(frozen=True)
class Curve:
    """One class against the rest."""

    auc: float
    false_positive_rate: list[float]
    sensitivity: list[float]


@dataclass(frozen=True)
class Evaluation:
    # The mean over the classes.
    auc: float
    auc_interval: tuple[float, float]
    p_value: float
    significance: float
    beats_chance: bool
    # The mean of the classes' sensitivities.
    balanced_accuracy: float
    curves: list[Curve]
    # A row for each true class, a column for each answer.
    confusion: list[list[int]]
    # Kmax and M, as each fold chose them.
    choices: list[tuple[int, int]]


def train_and_evaluate(
    examples: Examples, progress: Callable[[float], None] = lambda share: None
) -> tuple[Network, Evaluation]:
    """Return the network trained on every example, and its nested cross-validation by person.

    The seed is fixed, so training again on the same labels gives the same result.
    """
    counts = head_count(examples.classes, examples.people)
    if len(counts) < 2 or counts.min() < PEOPLE_PER_CLASS:
        raise InputError(f"Training needs two classes or more, of {PEOPLE_PER_CLASS} people each.")
    rng = np.random.default_rng(0)
    folds = deal(examples.classes, examples.people, FOLDS, rng)
    others = [folds != fold for fold in range(FOLDS)]
    # For the last fold, the earlier folds are all the others, which are trained on anyway.
    earlier = [folds < fold for fold in range(1, FOLDS - 1)]
    subsets = [*earlier, *others, folds >= 0]
    networks = []
    # Matrices this small are slower on several threads.
    with threadpool_limits(1):
        for subset in subsets:
            networks.append(train(examples[subset], rng))
            progress(len(networks) / (len(subsets) + 1))
    forward, crossed = networks[: len(earlier)], networks[len(earlier) : -1]
    p_value = _against_chance(examples, folds, [*forward, crossed[-1]], rng)
    scores = np.empty((len(folds), len(counts)))
    for network, seen in zip(crossed, others, strict=True):
        scores[~seen] = network.scores(examples[~seen].outlines)

    aucs = statistics.class_aucs(scores, examples.classes)
    interval = statistics.auc_interval(scores, examples.classes, examples.people, rng)
    confusion = confusion_matrix(examples.classes, scores.argmax(axis=1))
    return networks[-1], Evaluation(
        auc=float(aucs.mean()),
        auc_interval=interval,
        p_value=p_value,
        significance=SIGNIFICANCE,
        beats_chance=p_value <= SIGNIFICANCE and interval[0] > CHANCE_AUC,
        balanced_accuracy=float(np.mean(confusion.diagonal() / confusion.sum(axis=1))),
        curves=[_curve(scores[:, at], examples.classes, at, auc) for at, auc in enumerate(aucs)],
        confusion=confusion.tolist(),
        choices=[(network.k_max, network.m) for network in crossed],
    )


def _against_chance(
    examples: Examples, folds: Indices, networks: list[Network], rng: np.random.Generator
) -> float:
    """Test each fold but the first with the network trained on the folds before it.

    Cross-validated folds train on each other, so a chance pattern counts twice and shuffling
    their labels afterwards passes too often. Going forward only, each round is a fresh trial.
    One recording stands for each person.
    """
    chosen = representatives(examples.classes, examples.people)
    is_chosen = np.isin(np.arange(len(folds)), chosen)
    rounds = []
    for fold, network in enumerate(networks, 1):
        new = examples[is_chosen & (folds == fold)]
        rounds.append((network.scores(new.outlines), new.classes))
    return statistics.p_value(rounds, rng)


def _curve(scores: Floats, classes: Indices, own: int, auc: float) -> Curve:
    false_positive_rate, sensitivity, _ = roc_curve(classes == own, scores)
    return Curve(float(auc), false_positive_rate.round(4).tolist(), sensitivity.round(4).tolist())
