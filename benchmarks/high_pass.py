"""PTB-XL's lead I through a recorder's high-pass filter, on the patients who are set aside."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import signal

import analysis
from benchmarks.datasets import analyze_channel, first_channel, is_set_aside
from benchmarks.table import Row, at_most

MOST_ADDED_POINTS = 3


@dataclass(frozen=True)
class Filter:
    name: str
    order: int
    cut_off_hz: float = 0.5
    # It has been running before the recording starts.
    is_warm: bool = False
    is_zero_phase: bool = False

    def applied(self, channel: analysis.Channel) -> analysis.Channel:
        b, a = signal.butter(self.order, self.cut_off_hz, "high", fs=channel.rate_hz)
        lead_in = len(channel.samples) - 1 if self.is_warm else 0
        samples = np.pad(channel.samples.astype(float), (lead_in, 0), "reflect")
        run = signal.filtfilt if self.is_zero_phase else signal.lfilter
        return replace(channel, samples=run(b, a, samples)[lead_in:])


FILTERS = (
    Filter("first order, cold", 1),
    Filter("first order, warm", 1, is_warm=True),
    Filter("second order, cold", 2),
    Filter("second order, warm", 2, is_warm=True),
    Filter("zero phase", 2, is_zero_phase=True),
    Filter("first order", 1, cut_off_hz=0.7),
    Filter("second order", 2, cut_off_hz=0.7),
)


def run(data: Path) -> Iterator[Row]:
    folder = data / "ptbxl12"
    with (folder / "labels.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if is_set_aside(row["patient_id"])]
    healthy, ischaemic = [], []
    for row in rows:
        if row["group"] == "normal" and row["rhythm"] in ("SR", "SARRH"):
            healthy.append(first_channel(folder / row["record"]))
        elif row["group"] == "ischaemic":
            ischaemic.append(first_channel(folder / row["record"]))
    yield from compare(healthy, ischaemic)


def compare(healthy: list[analysis.Channel], ischaemic: list[analysis.Channel]) -> Iterator[Row]:
    plain = [analyze_channel(channel) for channel in healthy]
    caught = _attention([analyze_channel(channel) for channel in ischaemic])
    undeclared = _attention([analyze_channel(FILTERS[2].applied(channel)) for channel in healthy])
    yield Row(
        f"Attention with no filter ({len(healthy)} healthy, {len(ischaemic)} ischaemic)",
        f"{_attention(plain):.1f} % of the healthy",
        beside=f"{caught:.0f} % of the ischaemic; {undeclared:.0f} % of the healthy through an "
        "undeclared second-order filter",
    )
    for each in FILTERS:
        options = analysis.Options(high_pass_hz=each.cut_off_hz)
        well, ill = (
            [analyze_channel(each.applied(channel), options) for channel in group]
            for group in (healthy, ischaemic)
        )
        st_uv = 1000 * _change([r.st_mv for r in plain], [r.st_mv for r in well])
        beta_t = _change([r.beta_t for r in plain], [r.beta_t for r in well])
        unjudged = sum(any(n.code == "high_pass_distorts" for n in r.notes) for r in well + ill)
        yield at_most(
            f"More attention for the healthy: {each.cut_off_hz:g} Hz, {each.name}",
            _attention(well) - _attention(plain),
            MOST_ADDED_POINTS,
            " points",
            f"{_attention(ill):.0f} % of the ischaemic; in 9 of 10 healthy, ST moves by at most "
            f"{st_uv:.0f} µV and β_T by {beta_t:.2f}; {unjudged} records not judged",
        )


def _attention(results: list[analysis.Result]) -> float:
    return 100 * float(np.mean([result.verdict == "attention" for result in results]))


def _change(before: list[float | None], after: list[float | None]) -> float:
    return float(np.nanpercentile(np.abs(np.array(after, float) - np.array(before, float)), 90))
