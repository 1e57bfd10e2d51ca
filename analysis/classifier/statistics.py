"""The AUC, its interval, and the test against chance."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import rankdata

from analysis.classifier.people import representatives
from analysis.signals.arrays import Floats, Indices

RESAMPLES = 1000
SHUFFLES = 9999
INTERVAL_PERCENTILES = (2.5, 97.5)
# Sums of AUCs that differ only by rounding are ties, and count against the network.
TIE_TOLERANCE = 1e-9


def class_aucs(scores: Floats, classes: Indices) -> Floats:
    """Return each class's AUC against the rest. `classes` may hold many labellings, one a row."""
    is_member = classes[..., None] == np.arange(scores.shape[1])
    members = is_member.sum(axis=-2)
    rank_sums = (is_member * rankdata(scores, axis=0)).sum(axis=-2)
    return (rank_sums - members * (members + 1) / 2) / (members * (len(scores) - members))


def auc_interval(
    scores: Floats, classes: Indices, people: Indices, rng: np.random.Generator
) -> tuple[float, float]:
    """Return the mean AUC's 95 % interval, drawing whole people within each class."""
    chosen = representatives(classes, people)
    own = [np.flatnonzero(people == person) for person in people[chosen]]
    strata = [np.flatnonzero(classes[chosen] == each) for each in range(scores.shape[1])]
    draws = np.hstack([rng.choice(each, (RESAMPLES, len(each))) for each in strata])
    samples = (np.concatenate([own[at] for at in draw]) for draw in draws)
    aucs = [class_aucs(scores[rows], classes[rows]).mean() for rows in samples]
    low, high = np.percentile(aucs, INTERVAL_PERCENTILES)
    return float(low), float(high)


def p_value(rounds: Sequence[tuple[Floats, Indices]], rng: np.random.Generator) -> float:
    """Return how often labels shuffled within each round score as well as the true ones.

    A round is the scores and classes of different people, whom no earlier round has seen.
    """
    totals = np.zeros(1 + SHUFFLES)
    for scores, classes in rounds:
        shuffled = rng.permuted(np.tile(classes, (SHUFFLES, 1)), axis=1)
        totals += class_aucs(scores, np.vstack([classes, shuffled])).mean(axis=1)
    return float(np.mean(totals >= totals[0] - TIE_TOLERANCE))
