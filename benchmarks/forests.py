"""Fitting a forest with scikit-learn, and keeping it as the plain numbers that `analysis` reads."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier, HistGradientBoostingClassifier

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


def fit_boosted(
    inputs: Floats, labels: Mask, weights: Floats, *, trees: int, leaves: int
) -> Forest:
    """Boost trees, and keep them as a forest whose mean vote is the log-odds."""
    inputs = inputs.astype(np.float32)
    fitted = HistGradientBoostingClassifier(
        learning_rate=0.05,
        max_iter=trees,
        max_leaf_nodes=leaves,
        min_samples_leaf=30,
        l2_regularization=3.0,
        max_features=0.25,
        max_bins=63,
        early_stopping=False,
        random_state=0,
    ).fit(inputs, labels, weights)
    # scikit-learn has no public view of these trees, so the copy is checked below.
    each_tree = [tree.nodes for (tree,) in fitted._predictors]
    nodes, sizes = np.concatenate(each_tree), [len(tree) for tree in each_tree]
    is_leaf, place = nodes["is_leaf"] > 0, np.concatenate([np.arange(size) for size in sizes])
    vote = trees * nodes["value"] + fitted._baseline_prediction.item()
    cut = nodes["num_threshold"].astype(np.float32)
    cut = np.where(cut > nodes["num_threshold"], np.nextafter(cut, -np.inf), cut)
    forest = Forest(
        roots=np.cumsum([0, *sizes[:-1]]),
        input=np.where(is_leaf, -1, nodes["feature_idx"]).astype(np.int16),
        value=np.where(is_leaf, vote, cut).astype(np.float32),
        right=np.where(is_leaf, 0, nodes["right"] - place).astype(np.uint16),
    )
    some = inputs[::20]
    assert np.allclose(forest.shares(some), fitted.decision_function(some), atol=1e-3)
    return forest


def save_forests(path: Path, forests: dict[str, Forest]) -> None:
    arrays = {
        f"{name}.{part}": numbers
        for name, forest in forests.items()
        for part, numbers in vars(forest).items()
    }
    np.savez_compressed(path, **arrays)


def save_record_list(path: Path, records: Iterable[str]) -> None:
    text = textwrap.fill(" ".join(sorted(records)), 100, break_on_hyphens=False)
    path.write_text(text + "\n", encoding="utf-8")
