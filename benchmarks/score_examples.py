"""The labelled cycles on which the repolarisation score is fitted."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal
from unittest import mock

import numpy as np

import analysis
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.score import Score
from analysis.simulator.model import Model, Shape, Wave, simulate
from benchmarks.datasets import analyze_channel, first_channel, is_set_aside
from benchmarks.recorders import on_another_recorder

# ST-T changes that were not called ischaemic look the same in one lead, and count half.
OTHER_ST_T_WEIGHT = 0.5
# PTB-XL has next to no ST depression under a healthy T wave, so the simulator adds some,
# and as many healthy cycles, lest the model learn to tell the simulator.
SYNTHETIC_PAIRS = 40
SYNTHETIC_WEIGHT = 1.0
SINUS_RHYTHMS = ("SR", "SARRH")


@dataclass(frozen=True, eq=False)
class Example:
    record: str
    person: str
    is_ill: bool
    weight: float
    # The verdict's targets speak of these two groups, as they were recorded.
    target: Literal["healthy", "ischaemic"] | None
    measurement: Measurement | None
    # The verdict without the score, and whether β_T waits for the score to back it.
    verdict: str
    is_symmetric: bool


def ptb_xl_rows(data: Path, *, set_aside: bool) -> list[dict[str, str]]:
    with (data / "ptbxl12" / "labels.csv").open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if is_set_aside(row["patient_id"]) == set_aside]


def examples(data: Path) -> list[Example]:
    random = np.random.default_rng(0)
    return [*_real(data, random), *_synthetic(random)]


def _real(data: Path, random: np.random.Generator) -> Iterator[Example]:
    """Yield each fitting patient's lead I as recorded, and as on another recorder."""
    for row in ptb_xl_rows(data, set_aside=False):
        group = row["group"]
        if group == "other" and "STTC" not in row["super_class"]:
            continue
        weight = OTHER_ST_T_WEIGHT if group == "other" else 1.0
        label = (row["record"], row["patient_id"], group != "normal", weight)
        is_healthy = group == "normal" and row["rhythm"] in SINUS_RHYTHMS
        target = "healthy" if is_healthy else "ischaemic" if group == "ischaemic" else None
        channel = first_channel(data / "ptbxl12" / row["record"])
        yield Example(*label, target, *_without_score(channel))
        yield Example(*label, None, *_without_score(on_another_recorder(channel, random)))


def _synthetic(random: np.random.Generator) -> Iterator[Example]:
    for seed in range(SYNTHETIC_PAIRS):
        usual = Shape().with_beta_t(random.uniform(0.5, 0.75))
        healthy = replace(usual, t=replace(usual.t, amplitude_mv=random.uniform(0.2, 0.4)))
        dip = Wave(-random.uniform(0.1, 0.2), 0.09, 0.03, random.uniform(0.04, 0.07))
        heart_rate_bpm = random.uniform(50, 100)
        for is_ill, shape in enumerate((healthy, replace(healthy, st=dip))):
            model = Model(duration_s=10, heart_rate_bpm=heart_rate_bpm, shape=shape)
            channel = on_another_recorder(simulate(model, seed).recording.channels[0], random)
            label = ("", f"synthetic {seed}", bool(is_ill), SYNTHETIC_WEIGHT)
            yield Example(*label, None, *_without_score(channel))


def _without_score(channel: analysis.Channel) -> tuple[Measurement | None, str, bool]:
    """Run the pipeline with a score of zero, and keep what it gave the score to read."""
    with mock.patch("analysis.pipeline.repolarisation_score", return_value=Score(0, 1, ())) as spy:
        result = analyze_channel(channel)
    is_symmetric = any(finding.code == "symmetric_t" for finding in result.findings)
    return spy.call_args.args[0] if spy.called else None, result.verdict, is_symmetric
