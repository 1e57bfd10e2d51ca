"""Fit the patterns behind `class_scores`: `python -m benchmarks.fit_patterns DATA_FOLDER`.

It takes every record in `ptbxl12` that is not set aside, so after `benchmarks.fetch
--ptbxl-records 21799` it fits on the whole database.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from unittest import mock

import numpy as np
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GroupKFold

import analysis
from analysis.measurement.forest import Forest
from analysis.measurement.leads.pattern_inputs import Inputs
from analysis.measurement.leads.patterns import ANY, MODEL_PATH, Patterns
from analysis.signals.arrays import Floats, Indices
from analysis.signals.leads import STANDARD_LEADS
from benchmarks.forests import fit_forest, save_forests, save_record_list
from benchmarks.score_examples import ptb_xl_rows

RECORDS_PATH = Path(__file__).with_name("fit_patterns_records.txt")
FOLDS = 5
# Chosen by cross-validation. A leaf grows with the data, so that the file does not.
TREES, TRIED_SHARE, RECORDS_FOR_A_LEAF = 100, 0.15, 350
# The few inputs that describe the whole ECG are offered to the trees this many times.
WHOLE_WEIGHT = 3
SUPER_CLASSES = {"infarction": "MI", "st_t": "STTC", "conduction": "CD", "hypertrophy": "HYP"}
Row = dict[str, str]


@dataclass(frozen=True)
class Pattern:
    # PTB-XL's subclasses.
    labels: tuple[str, ...]
    parts: tuple[str, ...]
    leads: tuple[str, ...] = STANDARD_LEADS


PATTERNS = {
    "inferior_infarction": Pattern(("IMI",), ("qrs", "st_t"), ("II", "III", "aVL", "aVF")),
    "anterior_infarction": Pattern(("AMI", "LMI"), ("qrs", "st_t"), ("aVL", *STANDARD_LEADS[6:11])),
    "st_t_change": Pattern(("STTC", "NST", "ISC", "ISCA", "ISCI"), ("st_t",)),
    "fascicular_block": Pattern(("LAFB/LPFB",), ("qrs",), STANDARD_LEADS[:6]),
    "right_block": Pattern(("IRBBB", "CRBBB"), ("qrs",), ("I", "aVR", "V1", "V2", "V6")),
    "left_or_other_block": Pattern(("IVCD", "CLBBB", "ILBBB", "WPW"), ("qrs",)),
    "av_block": Pattern(("AVB",), ()),
    "ventricular_hypertrophy": Pattern(("LVH", "RVH", "SEHYP"), ("qrs", "st_t")),
    "atrial_enlargement": Pattern(("LAO/LAE", "RAO/RAE"), ("p",)),
    ANY: Pattern((), ("p", "qrs", "st_t")),
}


def examples(data: Path) -> Iterator[tuple[Row, Inputs]]:
    for row in ptb_xl_rows(data, set_aside=False):
        unscored = Patterns(dict.fromkeys(PATTERNS, 0.0))
        with mock.patch("analysis.pipeline.match_patterns", return_value=unscored) as spy:
            analysis.analyze(analysis.read(data / "ptbxl12" / f"{row['record']}.hea"))
        if spy.called and row["super_class"]:
            yield row, spy.call_args.args[0]


def is_abnormal(row: Row) -> bool:
    return "NORM" not in row["super_class"].split("|")


def fit(rows: list[Row], flat: Floats, sample: Inputs) -> dict[str, Forest]:
    def has(row: Row, name: str) -> bool:
        labels = set(PATTERNS[name].labels)
        return is_abnormal(row) if name == ANY else bool(labels & set(row["sub_class"].split("|")))

    return {
        name: fit_forest(
            flat,
            np.array([has(row, name) for row in rows]),
            trees=TREES,
            least_leaf=max(round(len(rows) / RECORDS_FOR_A_LEAF), 1),
            tried_share=TRIED_SHARE,
            columns=_columns(pattern, sample),
        )
        for name, pattern in PATTERNS.items()
    }


def _columns(pattern: Pattern, sample: Inputs) -> Indices:
    in_leads = np.isin(STANDARD_LEADS, pattern.leads)[:, None]
    times = {
        name: np.broadcast_to(in_leads & (name in pattern.parts), getattr(sample, name).shape)
        for name in ("p", "qrs", "st_t")
    }
    counts = replace(sample, **times, whole=np.full(len(sample.whole), WHOLE_WEIGHT)).flat()
    return np.repeat(np.arange(len(counts)), counts.astype(int))


def cross_validated(rows: list[Row], flat: Floats, sample: Inputs) -> list[Patterns]:
    """Return each record's patterns from forests that never saw its patient."""
    shares = {name: np.empty(len(rows)) for name in PATTERNS}
    people = [row["patient_id"] for row in rows]
    for train, test in GroupKFold(FOLDS, shuffle=True, random_state=0).split(flat, groups=people):
        for name, forest in fit([rows[i] for i in train], flat[train], sample).items():
            shares[name][test] = forest.shares(flat[test])
    return [Patterns({name: shares[name][i] for name in shares}) for i in range(len(rows))]


def class_aucs(rows: list[Row], scores: list[analysis.result.ClassScores]) -> dict[str, float]:
    return {
        name: roc_auc_score(
            [label in row["super_class"].split("|") for row in rows],
            [getattr(each, name) for each in scores],
        )
        for name, label in SUPER_CLASSES.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    rows, inputs = map(list, zip(*examples(parser.parse_args().data), strict=True))
    flat = np.array([each.flat() for each in inputs])
    unseen = cross_validated(rows, flat, inputs[0])
    for name, auc in class_aucs(rows, [each.class_scores for each in unseen]).items():
        print(f"Cross-validated AUC, {name}: {auc:.3f}")
    save_forests(MODEL_PATH, fit(rows, flat, inputs[0]))
    save_record_list(RECORDS_PATH, (row["record"] for row in rows))


if __name__ == "__main__":
    main()
