"""Fitting a forest with scikit-learn, and keeping it as the plain numbers that `analysis` reads."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from analysis.measurement.forest import Forest
from analysis.signals.arrays import Floats, Indices, Mask


def fit_forest(
    inputs: Floats,
    labels: Mask,
    *,
    trees: int,
    least_leaf: int,
    tried_share: float,
    columns: Indices | None = None,
    weights: Floats | None = None,
) -> Forest:
    """Fit extremely randomised trees on some columns. One that is named twice is tried oftener."""
    columns = np.arange(inputs.shape[1]) if columns is None else columns
    fitted = ExtraTreesClassifier(
        trees,
        criterion="entropy",
        min_samples_leaf=least_leaf,
        max_features=tried_share,
        random_state=0,
    ).fit(inputs[:, columns], labels, weights)
    tested, value, right = [], [], []
    for tree in (estimator.tree_ for estimator in fitted.estimators_):
        is_leaf, node = tree.children_left < 0, np.arange(tree.node_count)
        assert (is_leaf | (tree.children_left == node + 1)).all(), "The tree is not depth first"
        tested.append(np.where(is_leaf, -1, columns[np.maximum(tree.feature, 0)]))
        value.append(np.where(is_leaf, tree.value[:, 0, 1], tree.threshold))
        right.append(np.where(is_leaf, 0, tree.children_right - node))
    return Forest(
        roots=np.cumsum([0, *map(len, tested[:-1])]),
        input=np.concatenate(tested).astype(np.int16),
        value=np.concatenate(value).astype(np.float32),
        right=np.concatenate(right).astype(np.uint16),
    )


def save_forests(path: Path, forests: dict[str, Forest]) -> None:
    arrays = {
        f"{name}.{part}": numbers
        for name, forest in forests.items()
        for part, numbers in vars(forest).items()
    }
    np.savez_compressed(path, **arrays)


def save_record_list(path: Path, records: Iterable[str]) -> None:
    path.write_text(textwrap.fill(" ".join(sorted(records)), 100) + "\n", encoding="utf-8")
