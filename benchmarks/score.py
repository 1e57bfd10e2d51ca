"""The repolarisation score on lead I of people whom its fitting never saw."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score, roc_curve

from benchmarks.datasets import analyze_channel, first_channel, is_set_aside
from benchmarks.recorders import on_another_recorder
from benchmarks.score_examples import ptb_xl_rows
from benchmarks.table import Row, at_least, at_most

SPECIFICITY = 0.9


def run(data: Path) -> Iterator[Row]:
    rows = [row for row in ptb_xl_rows(data, set_aside=True) if row["group"] != "other"]
    ill = np.array([row["group"] == "ischaemic" for row in rows])
    recorded = [first_channel(data / "ptbxl12" / row["record"]) for row in rows]
    random = np.random.default_rng(1)
    altered = [on_another_recorder(channel, random) for channel in recorded]
    for name, channels in (("Score", recorded), ("Score, on other recorders", altered)):
        results = [analyze_channel(channel) for channel in channels]
        scored = np.array([result.repolarisation_score is not None for result in results])
        scores = [r.repolarisation_score for r in results if r.repolarisation_score is not None]
        flagged = np.array([bool(result.repolarisation_flag) for result in results])
        counts = f"{ill[scored].sum()} ischaemic, {(~ill)[scored].sum()} normal"
        counts += f"; {(~scored).sum()} more have no score"
        yield at_least(f"{name}: AUC", roc_auc_score(ill[scored], scores), 0.9, "", counts)
        alarmed, found, _ = roc_curve(ill[scored], scores, drop_intermediate=False)
        yield Row(
            f"{name}: sensitivity at {100 * SPECIFICITY:.0f} % specificity",
            f"{100 * found[1 - alarmed >= SPECIFICITY].max():.1f} %",
            beside=f"at its own threshold Se {100 * flagged[ill & scored].mean():.0f} %, "
            f"Sp {100 * (~flagged)[~ill & scored].mean():.0f} %",
        )
    volunteers = [
        bool(analyze_channel(first_channel(header.with_suffix(""))).repolarisation_flag)
        for header in sorted(data.glob("ecgid/*/*.hea"))
        if is_set_aside(header.parent.name)
    ]
    beside = f"of {len(volunteers)} recordings"
    yield at_most("ECG-ID volunteers flagged", 100 * np.mean(volunteers), 6, " %", beside)
