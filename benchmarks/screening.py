"""The verdict and the bare 0.72 rule against diagnoses: lead I of the people set aside."""

import csv
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import analysis
from benchmarks.datasets import analyze_channel, first_channel, is_set_aside, labelled
from benchmarks.table import Row, at_least, at_most

Results = list[analysis.Result]
# MIT-BIH's checking records with sinus rhythm and under 2 % of other beats.
HEALTHY_HOLTERS = (100, 103, 113, 117, 121, 123, 234)


def run(data: Path) -> Iterator[Row]:
    yield from _ptb_xl(data / "ptbxl12")

    ptb = labelled(data / "ptbdb" / "labels.csv", data / "ptbdb" / "lead-i")
    for diagnosis in ("Myocardial infarction", "Healthy control"):
        results = [result for row, result in ptb if row["diagnosis"] == diagnosis]
        yield Row(f"PTB, {diagnosis.lower()}", tally(results))

    headers = [h for h in sorted(data.glob("ecgid/*/*.hea")) if is_set_aside(h.parent.name)]
    volunteers = [analyze_channel(first_channel(header.with_suffix(""))) for header in headers]
    share = percent(volunteers, "attention")
    yield at_most("ECG-ID volunteers: attention", share, 6, " %", tally(volunteers))

    rows = _set_aside(data / "cinc2017", "record")
    normal = [_analyze(data / "cinc2017", row) for row in rows if row["label"] == "N"]
    urgent = 100 * np.mean([result.urgent for result in normal])
    yield at_most("CinC 2017, normal rhythm: urgent", urgent, 0.5, " %", tally(normal))

    holters = [analyze_channel(first_channel(data / "mitdb" / str(n))) for n in HEALTHY_HOLTERS]
    share = percent(holters, "attention")
    yield at_most("MIT-BIH, half hours of sinus rhythm: attention", share, 10, " %", tally(holters))


def _ptb_xl(folder: Path) -> Iterator[Row]:
    rows = _set_aside(folder, "patient_id")
    healthy = [
        _analyze(folder, row)
        for row in rows
        if row["group"] == "normal" and row["rhythm"] in ("SR", "SARRH")
    ]
    ill = [_analyze(folder, row) for row in rows if row["group"] == "ischaemic"]
    yield at_most("Healthy: attention", percent(healthy, "attention"), 10, " %", tally(healthy))
    yield at_least("Healthy: no findings", percent(healthy, "normal"), 65, " %")
    yield at_least("Ischaemic: attention", percent(ill, "attention"), 80, " %", tally(ill))
    yield at_most("Ischaemic: no findings", percent(ill, "normal"), 10, " %")
    for name, results in (("Healthy", healthy), ("Ischaemic", ill)):
        over = np.mean([result.beta_t_rule == "attention" for result in results])
        yield Row(f"{name}: β_T from 0.72, the papers' rule alone", f"{100 * over:.0f} %")


def _set_aside(folder: Path, person: str) -> list[dict[str, str]]:
    with (folder / "labels.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if is_set_aside(row[person])]
    return [row for row in rows if (folder / f"{row['record']}.hea").exists()]


def _analyze(folder: Path, row: dict[str, str]) -> analysis.Result:
    return analyze_channel(first_channel(folder / row["record"]))


def percent(results: Results, verdict: str) -> float:
    return float(100 * np.mean([result.verdict == verdict for result in results]))


def tally(results: Results) -> str:
    counts = Counter("urgent" if result.urgent else result.verdict for result in results)
    return f"of {len(results)}: " + ", ".join(f"{n} {name}" for name, n in counts.most_common())
