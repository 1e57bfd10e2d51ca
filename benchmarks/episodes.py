"""Rhythm labels as spans of time, and their scoring by episode and duration (ANSI/AAMI EC57)."""

from collections import Counter
from collections.abc import Collection, Iterable
from pathlib import Path

import wfdb

Span = tuple[float, float]


def rhythm_spans(record: Path, labels: Collection[str], duration_s: float) -> list[Span]:
    """Return the times with one of these `aux_note` labels, such as "(VT", joined."""
    notes = wfdb.rdann(str(record), "atr")
    changes = [
        (float(sample / notes.fs), note.rstrip("\0 "))
        for sample, note in zip(notes.sample, notes.aux_note, strict=True)
        if note.startswith("(")
    ]
    ends_s = [*(start_s for start_s, _ in changes), duration_s][1:]
    return joined(
        (start_s, end_s)
        for (start_s, label), end_s in zip(changes, ends_s, strict=True)
        if label in labels
    )


def joined(spans: Iterable[Span]) -> list[Span]:
    """Return the spans in order, with those that touch or overlap made one."""
    whole: list[Span] = []
    for start_s, end_s in sorted(spans):
        if whole and start_s <= whole[-1][1]:
            whole[-1] = (whole[-1][0], max(end_s, whole[-1][1]))
        else:
            whole.append((start_s, end_s))
    return whole


def overlap_s(span: Span, others: Iterable[Span]) -> float:
    return sum(max(min(span[1], end_s) - max(span[0], start_s), 0) for start_s, end_s in others)


def count_episodes(
    truth: Iterable[Span],
    found: Iterable[Span],
    *,
    shortest_s: float = 0.0,
    unscored: Iterable[Span] = (),
) -> Counter[str]:
    """Count one record; the counts of several add up to EC57's gross figures.

    Any overlap matches two episodes. True episodes under `shortest_s` need not be found, and it
    is no error to find them. Nor does what is found in `unscored` time count, which must lie
    outside the true episodes.
    """
    truth, found, unscored = joined(truth), joined(found), joined(unscored)
    counts: Counter[str] = Counter()
    for span in truth:
        if span[1] - span[0] >= shortest_s:
            shared_s = overlap_s(span, found)
            counts.update(true=1, true_found=int(shared_s > 0))
            counts.update(true_ms=_ms(span[1] - span[0]), true_found_ms=_ms(shared_s))
    for span in found:
        if scored_ms := _ms(span[1] - span[0] - overlap_s(span, unscored)):
            shared_s = overlap_s(span, truth)
            counts.update(found=1, found_true=int(shared_s > 0))
            counts.update(found_ms=scored_ms, found_true_ms=_ms(shared_s))
    return counts


def sensitivity_percent(counts: Counter[str], *, by_duration: bool = False) -> float:
    unit = "_ms" if by_duration else ""
    return 100 * counts[f"true_found{unit}"] / (counts[f"true{unit}"] or float("nan"))


def predictivity_percent(counts: Counter[str], *, by_duration: bool = False) -> float:
    unit = "_ms" if by_duration else ""
    return 100 * counts[f"found_true{unit}"] / (counts[f"found{unit}"] or float("nan"))


def _ms(seconds: float) -> int:
    return round(1000 * seconds)
