"""People, not recordings, are what is counted, split and resampled."""

import numpy as np

from analysis.signals.arrays import Indices

FOLDS = 5
# Two in each fold: with fewer, even a faultless network could not be told from luck.
PEOPLE_PER_CLASS = 2 * FOLDS


def representatives(classes: Indices, people: Indices) -> Indices:
    """Return one recording of each person. Someone in several classes joins the smallest."""
    sizes = np.zeros(classes.max(initial=0) + 1, int)
    own = [np.flatnonzero(people == person) for person in np.unique(people)]
    chosen = []
    for recordings in sorted(own, key=lambda each: len(set(classes[each]))):
        chosen.append(recordings[np.argmin(sizes[classes[recordings]])])
        sizes[classes[chosen[-1]]] += 1
    return np.array(chosen, int)


def head_count(classes: Indices, people: Indices) -> Indices:
    """Return the number of people in each class. Each counts once."""
    chosen = representatives(classes, people)
    return np.bincount(classes[chosen], minlength=classes.max(initial=-1) + 1)


def deal(classes: Indices, people: Indices, folds: int, rng: np.random.Generator) -> Indices:
    """Return each recording's fold. A person stays in one, and each class is spread evenly."""
    chosen = rng.permutation(representatives(classes, people))
    in_order = people[chosen[np.argsort(classes[chosen], kind="stable")]]
    fold_of = {person: turn % folds for turn, person in enumerate(in_order)}
    return np.array([fold_of[person] for person in people])
