"""Second- and third-degree block: one real record, and blocks made from healthy people's waves."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import analysis
from benchmarks.datasets import CHECKING_HALF, analyze_channel, first_channel
from benchmarks.episodes import (
    count_episodes,
    predictivity_percent,
    rhythm_spans,
    sensitivity_percent,
)
from benchmarks.made_blocks import KINDS, with_block
from benchmarks.score_examples import ptb_xl_rows
from benchmarks.table import Row

PEOPLE = 40
BLOCKED_RECORD = 231


def run(data: Path) -> Iterator[Row]:
    counts = {number: _count(data / "mitdb" / str(number)) for number in CHECKING_HALF}
    real = counts.pop(BLOCKED_RECORD)
    yield Row(
        f"mitdb/{BLOCKED_RECORD}: time in block found; right",
        f"{sensitivity_percent(real, by_duration=True):.0f} %; "
        f"{predictivity_percent(real, by_duration=True):.0f} %",
    )
    false = {number: each["found"] for number, each in counts.items() if each["found"]}
    yield Row(f"Episodes of block in the other {len(counts)} checking records", str(false))

    rows = ptb_xl_rows(data, set_aside=True)
    healthy = [row for row in rows if row["group"] == "normal" and row["rhythm"] == "SR"]
    recordings = [analysis.read(data / "ptbxl12" / f"{row['record']}.hea") for row in healthy]
    pairs = [(recording, analysis.analyze(recording)) for recording in recordings]
    yield Row("Healthy: block", f"{sum(_degree(r) > 0 for _, r in pairs)} of {len(pairs)}")
    pairs = [(recording, result) for recording, result in pairs if result.pr_ms][:PEOPLE]
    random = np.random.default_rng(0)
    for kind, (degree, _) in KINDS.items():
        results = [
            analysis.analyze(with_block(recording, _beats_s(own), own.pr_ms / 1000, kind, random))
            for recording, own in pairs
        ]
        yield Row(
            f"Made {kind} block in 10 s of 12 leads: named with its degree",
            f"{sum(_degree(each) == degree for each in results)} of {len(results)}",
            beside=str(dict(Counter(each.verdict for each in results))),
        )


def _beats_s(result: analysis.Result) -> np.ndarray:
    return np.array([cycle.time_s for cycle in result.cycles])


def _degree(result: analysis.Result) -> int:
    found = (*result.findings, *result.notes)
    return next((each.values["degree"] for each in found if each.code == "av_block"), 0)


def _count(record: Path) -> Counter[str]:
    result = analyze_channel(first_channel(record))
    found = [(each.start_s, each.end_s) for each in result.episodes if each.kind == "av_block"]
    return count_episodes(rhythm_spans(record, ("(BII",), result.duration_s), found)
