"""Fit the repolarisation score on PTB-XL: `python -m benchmarks.fit_score DATA_FOLDER`."""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedGroupKFold, cross_val_predict
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

import analysis
from analysis.measurement.score import FEATURES, MODEL_PATH
from analysis.signals.arrays import Floats, Indices, Mask
from benchmarks.datasets import labelled

# The threshold clears these two aims by as much as it can.
SENSITIVITY, SPECIFICITY = 0.81, 0.78
FOLDS = 5


@dataclass(frozen=True, eq=False)
class Examples:
    features: Floats
    ischaemic: Mask
    patients: np.ndarray

    def only(self, rows: Indices) -> "Examples":
        return Examples(self.features[rows], self.ischaemic[rows], self.patients[rows])

    def folds(self) -> list[tuple[Indices, Indices]]:
        split = StratifiedGroupKFold(FOLDS, shuffle=True, random_state=0)
        return list(split.split(self.features, self.ischaemic, self.patients))


def examples(results: list[tuple[dict[str, str], analysis.Result]]) -> Examples:
    rows = [
        (row, {feature.feature: feature.value for feature in result.repolarisation_features})
        for row, result in results
        if row["group"] in ("normal", "ischaemic") and result.repolarisation_features
    ]
    return Examples(
        np.array([[values[name] for name in FEATURES] for _, values in rows]),
        np.array([row["group"] == "ischaemic" for row, _ in rows]),
        np.array([row["patient_id"] for row, _ in rows]),
    )


def fit(data: Examples) -> tuple[Pipeline, float]:
    """Return the model, and the threshold that cross-validation over patients chooses for it."""
    model = make_pipeline(StandardScaler(), LogisticRegression(C=0.3))
    scores = cross_val_predict(
        model, data.features, data.ischaemic, cv=data.folds(), method="predict_proba"
    )[:, 1]
    thresholds = np.arange(0.05, 0.95, 0.005)
    flagged = scores >= thresholds[:, None]
    margin = np.minimum(
        flagged[:, data.ischaemic].mean(axis=1) - SENSITIVITY,
        1 - flagged[:, ~data.ischaemic].mean(axis=1) - SPECIFICITY,
    )
    return model.fit(data.features, data.ischaemic), float(thresholds[margin.argmax()])


def on_unseen_patients(data: Examples) -> tuple[Floats, Mask]:
    """Return each score and flag from a model and a threshold that never saw that patient."""
    scores, flags = np.empty(len(data.ischaemic)), np.empty(len(data.ischaemic), bool)
    for train, test in data.folds():
        model, threshold = fit(data.only(train))
        scores[test] = model.predict_proba(data.features[test])[:, 1]
        flags[test] = scores[test] >= threshold
    return scores, flags


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    folder = parser.parse_args().data / "ptbxl"
    data = examples(labelled(folder / "labels.csv", folder))
    model, threshold = fit(data)
    scaler, regression = model[0], model[1]
    weights = regression.coef_[0] / scaler.scale_
    lines = [
        "# The repolarisation score, written by `python -m benchmarks.fit_score`.",
        "# log-odds = intercept + sum of weight * (value - mean); score.py defines the values.",
        f"# Fitted on lead I of {len(data.ischaemic)} PTB-XL records, {data.ischaemic.sum()} of "
        "them ischaemic",
        "# (Wagner and others, Scientific Data 7:154, 2020; CC BY 4.0).",
        f"intercept = {regression.intercept_[0]:.4f}",
        f"threshold = {threshold:.3f}",
        "",
        "[features]",
        *(
            f"{name} = {{ mean = {mean:.5g}, weight = {weight:.5g} }}"
            for name, mean, weight in zip(FEATURES, scaler.mean_, weights, strict=True)
        ),
    ]
    MODEL_PATH.write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(MODEL_PATH.read_text(encoding="utf-8"))


if __name__ == "__main__":
    main()
