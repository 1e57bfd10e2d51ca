"""Atrial fibrillation, in short recordings, in long ones and from beat times alone."""

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import analysis
from analysis.rhythm.atria import fibrillation_from_times
from analysis.signals.runs import runs
from benchmarks.atrial_records import (
    FIBRILLATION,
    FLUTTER,
    NOISE,
    SINUS,
    Record,
    marked_beats_s,
    records,
)
from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.episodes import Span, count_episodes, rhythm_spans, sensitivity_percent
from benchmarks.table import Row, at_least, at_most

DAY_S = 86_400


def run(data: Path) -> Iterator[Row]:
    yield from _hand_held(records(data, "cinc2017", set_aside=True))
    yield from _twelve_leads(records(data, "chapman", set_aside=True))

    counts: Counter[str] = Counter()
    for record in records(data, "mitdb", set_aside=True):
        result = analyze_channel(first_channel(record.header.with_suffix("")))
        found = [(e.start_s, e.end_s) for e in result.episodes if e.kind == "atrial_fibrillation"]
        counts += _count(record, found, result.duration_s)
    yield from _long("mitdb, checking half", counts, 90, 95)

    counts = Counter()
    for record in records(data, "afdb-beats", set_aside=True):
        counts += _count(record, *_from_times(record))
    yield from _long("afdb-beats", counts, 96, 97)

    healthy = [_from_times(record) for record in records(data, "nsrdb-beats", set_aside=True)]
    false, days = sum(len(found) for found, _ in healthy), sum(s for _, s in healthy) / DAY_S
    beside = f"{false} in {days:.1f} days of {len(healthy)} people"
    yield at_most("nsrdb-beats: false episodes a day", false / days, 1, beside=beside)


def _read(listed: list[Record]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the labels, our rhythms and our verdicts."""
    results = [analysis.analyze(analysis.read(each.header)) for each in listed]
    return (
        np.array([each.rhythm for each in listed]),
        np.array([str(each.rhythm).removeprefix("atrial_") for each in results]),
        np.array([each.verdict for each in results]),
    )


def _row(judge: Callable[..., Row], name: str, hits: np.ndarray, target: float) -> Row:
    return judge(name, 100 * hits.mean(), target, " %", f"{hits.sum()} of {len(hits)}")


def _hand_held(listed: list[Record]) -> Iterator[Row]:
    truth, called, verdict = _read(listed)
    true, named = truth == FIBRILLATION, called == FIBRILLATION
    right, unreadable = (true & named).sum(), verdict == "unreadable"
    beside = f"{right} of {true.sum()} found, {named.sum()} named"
    yield at_least("cinc2017: F1", 2 * right / (true.sum() + named.sum()), 0.8, "", beside)
    yield _row(at_most, "cinc2017: normal called fibrillation", named[truth == SINUS], 1)
    yield _row(at_most, "cinc2017: readable called unreadable", unreadable[truth != NOISE], 8)
    yield _row(at_least, "cinc2017: noise called unreadable", unreadable[truth == NOISE], 60)
    for name, hits in (
        ("fibrillation with no findings", verdict[true] == "normal"),
        ("normal called sinus", called[truth == SINUS] == SINUS),
    ):
        yield Row(f"cinc2017: {name}", f"{hits.sum()} of {len(hits)}")


def _twelve_leads(listed: list[Record]) -> Iterator[Row]:
    truth, called, _ = _read(listed)
    named = called == FIBRILLATION
    yield _row(at_least, "chapman: fibrillation named", named[truth == FIBRILLATION], 92)
    yield _row(at_most, "chapman: sinus called fibrillation", named[truth == SINUS], 1.5)
    yield Row("chapman: flutter is called", str(dict(Counter(called[truth == FLUTTER].tolist()))))


def _from_times(record: Record) -> tuple[list[Span], float]:
    time_s = marked_beats_s(record)
    found = runs(fibrillation_from_times(time_s))
    return [(time_s[first], time_s[stop - 1]) for first, stop in found], time_s[-1]


def _count(record: Record, found: list[Span], duration_s: float) -> Counter[str]:
    """EC57 leaves the time in flutter out."""
    truth, flutter = (
        rhythm_spans(record.header.with_suffix(""), (label,), duration_s)
        for label in ("(AFIB", "(AFL")
    )
    counts = count_episodes(truth, found, unscored=flutter)
    counts["other_ms"] = round(1000 * (duration_s - sum(b - a for a, b in truth + flutter)))
    return counts


def _long(name: str, counts: Counter[str], found: float, left: float) -> Iterator[Row]:
    beside = f"{counts['true_found']} of {counts['true']} episodes"
    percent = sensitivity_percent(counts, by_duration=True)
    yield at_least(f"{name}: time in fibrillation found", percent, found, " %", beside)
    percent = 100 * (1 - (counts["found_ms"] - counts["found_true_ms"]) / counts["other_ms"])
    yield at_least(f"{name}: other time left", percent, left, " %")
