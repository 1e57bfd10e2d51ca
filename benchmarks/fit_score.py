"""Fit the repolarisation score on PTB-XL: `python -m benchmarks.fit_score DATA_FOLDER`."""

import argparse
import textwrap
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from scipy import special
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedGroupKFold

from analysis.measurement.score import BACKING_SHARE, MODEL_PATH, terms
from analysis.measurement.score_inputs import PARTS, read_parts
from analysis.signals.arrays import Floats, Mask
from benchmarks.score_examples import Example, examples

RECORDS_PATH = Path(__file__).with_name("fit_score_records.txt")
FOLDS = 10
# Chosen by cross-validation. Neighbouring samples are much alike, so the penalty is strong.
INVERSE_PENALTY = 0.004
# The whole verdict's targets: a group, a verdict, its share, and +1 for "at least".
TARGETS = (
    ("healthy", "attention", 0.10, -1),
    ("healthy", "normal", 0.65, 1),
    ("ischaemic", "attention", 0.80, 1),
    ("ischaemic", "normal", 0.10, -1),
)
THRESHOLDS = np.arange(0.2, 0.7, 0.005)
# `near` as a share of the threshold. Any closer, and no score would be borderline.
NEAR_SHARES = np.arange(0.4, 0.85, 0.05)


@dataclass(frozen=True, eq=False)
class Fitted:
    mean: Floats
    sd: Floats
    slope: Floats
    bend: Floats
    intercept: float

    def effects(self, inputs: Floats) -> Floats:
        straight, bent = terms(inputs, self.mean, self.sd)
        return straight * self.slope + bent * self.bend


def fit(inputs: Floats, ill: Mask, weights: Floats) -> Fitted:
    mean, sd = inputs[~ill].mean(axis=0), inputs[~ill].std(axis=0)
    regression = LogisticRegression(C=INVERSE_PENALTY, max_iter=1000)
    regression.fit(np.hstack(terms(inputs, mean, sd)), ill, sample_weight=weights)
    slope, bend = np.split(regression.coef_[0], 2)
    return Fitted(mean, sd, slope, bend, regression.intercept_[0])


def cross_validated(inputs: Floats, ill: Mask, weights: Floats, people: list[str]) -> Floats:
    """Return each score from a model that never saw that person."""
    log_odds = np.empty(len(ill))
    folds = StratifiedGroupKFold(FOLDS, shuffle=True, random_state=0)
    for train, test in folds.split(inputs, ill, people):
        model = fit(inputs[train], ill[train], weights[train])
        log_odds[test] = model.intercept + model.effects(inputs[test]).sum(axis=1)
    return special.expit(log_odds)


def choose_thresholds(cases: list[Example], scores: Floats) -> tuple[float, float]:
    """Return the threshold and `near` with which the whole verdict best meets its targets.

    Users ignore what alarms the healthy, so their targets must hold by a standard error. Within
    that, the ischaemic are caught as well as can be.
    """
    group = np.array([case.target or "" for case in cases])
    without = np.array([case.verdict for case in cases])
    symmetric = np.array([case.is_symmetric for case in cases])

    def shares(threshold: float, near: float) -> list[float]:
        attention = (without == "attention") | (
            scores >= threshold * np.where(symmetric, BACKING_SHARE, 1)
        )
        given = {"attention": attention, "normal": (without == "normal") & (scores < near)}
        return [given[verdict][group == name].mean() for name, verdict, _, _ in TARGETS]

    def margins(pair: tuple[float, float]) -> list[float]:
        found = [
            side * (share - aim) / np.sqrt(aim * (1 - aim) / (group == name).sum())
            for share, (name, _, aim, side) in zip(shares(*pair), TARGETS, strict=True)
        ]
        return [min(*found[:2], 1), sum(found[2:])]

    best = max(((t, t * share) for t, share in product(THRESHOLDS, NEAR_SHARES)), key=margins)
    for share, (name, verdict, aim, _) in zip(shares(*best), TARGETS, strict=True):
        print(f"Cross-validated, {name} with the verdict {verdict}: {share:.1%} (target {aim:.0%})")
    return best


def fit_and_write(cases: list[Example]) -> None:
    scored = np.array([case.measurement is not None for case in cases])
    readings = [read_parts(case.measurement) for case in cases if case.measurement]
    inputs = np.array([np.hstack([part.inputs for part in each.values()]) for each in readings])
    part_of = np.repeat(list(PARTS), [len(part.inputs) for part in readings[0].values()])
    kept = [case for case in cases if case.measurement]
    ill, weights = np.array([c.is_ill for c in kept]), np.array([c.weight for c in kept])

    scores = np.zeros(len(cases))
    scores[scored] = cross_validated(inputs, ill, weights, [case.person for case in kept])
    judged = np.array([case.target is not None for case in kept])
    print(f"Cross-validated AUC: {roc_auc_score(ill[judged], scores[scored][judged]):.3f}")
    threshold, near = choose_thresholds(cases, scores)

    model = fit(inputs, ill, weights)
    healthy = model.effects(inputs[[case.target == "healthy" for case in kept]]).mean(axis=0)
    records = sorted({case.record for case in kept if case.record})
    lines = [
        "# The repolarisation score, written by `python -m benchmarks.fit_score`.",
        f"# Fitted on lead I of the {len(records)} records in benchmarks/{RECORDS_PATH.name}",
        "# (PTB-XL: Wagner and others, Scientific Data 7:154, 2020; CC BY 4.0).",
        "# A row is an input of score_inputs.py: its mean, standard deviation, slope and bend.",
        f"intercept = {model.intercept + healthy.sum():.4f}",
        f"threshold = {threshold:.3f}",
        f"near = {near:.3f}",
    ]
    table = np.column_stack([model.mean, model.sd, model.slope, model.bend])
    for name in PARTS:
        own = part_of == name
        lines += ["", f"[parts.{name}]", f"healthy = {healthy[own].sum():.4f}", "inputs = ["]
        lines += ["  [" + ", ".join(f"{x:.5f}" for x in row) + "]," for row in table[own]]
        lines.append("]")
    MODEL_PATH.write_text("\n".join(lines) + "\n", encoding="utf-8")
    RECORDS_PATH.write_text(textwrap.fill(" ".join(records), 100) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    fit_and_write(examples(parser.parse_args().data))


if __name__ == "__main__":
    main()
