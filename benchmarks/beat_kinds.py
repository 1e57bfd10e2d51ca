"""The kinds of beat in MIT-BIH, scored beat by beat as ANSI/AAMI EC57 does."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from analysis.signals.arrays import Floats, Mask
from benchmarks.datasets import CHECKING_HALF, Annotated, analyze_channel, annotated
from benchmarks.table import Row, at_least

MATCH_S = 0.15
# It is no error to call a fusion, paced or unclassified beat ventricular, nor to miss one.
KINDS = {
    **dict.fromkeys("NLRBej", "normal"),
    **dict.fromkeys("AaJSn", "supraventricular"),
    **dict.fromkeys("VEr", "ventricular"),
    "F": "fusion",
}
PACED_RECORDS = (102, 104, 107, 217)
# Atrial beats are its usual ones, and it holds three quarters of all in the checking half.
MOSTLY_ATRIAL = 232
TARGETS = {"ventricular": 85, "supraventricular": 70}


def run(data: Path) -> Iterator[Row]:
    numbers = [number for number in CHECKING_HALF if number not in PACED_RECORDS]
    counts = {}
    for number in numbers:
        record = annotated(data / "mitdb" / str(number))
        cycles = analyze_channel(record.channel).cycles
        time_s, kinds = [each.time_s for each in cycles], [each.kind for each in cycles]
        counts[number] = count_kinds(record, np.array(time_s), np.array(kinds))
    every = sum(counts.values(), Counter())
    yield from _rows("ventricular", "", every)
    yield from _rows("supraventricular", "", every)
    yield from _rows(
        "supraventricular", f", without {MOSTLY_ATRIAL}", every - counts[MOSTLY_ATRIAL]
    )


def true_kinds(record: Annotated, time_s: Floats) -> np.ndarray:
    """Return the cardiologists' kind at each time: "false_beat" where they have no beat."""
    nearest = np.searchsorted((record.beat_s[1:] + record.beat_s[:-1]) / 2, time_s)
    kinds = np.array([KINDS.get(symbol, "unscored") for symbol in record.symbols], "U16")[nearest]
    kinds[np.abs(record.beat_s[nearest] - time_s) > MATCH_S] = "false_beat"
    kinds[_in_flutter(record, time_s)] = "unscored"
    return kinds


def count_kinds(record: Annotated, time_s: Floats, kinds: np.ndarray) -> Counter[str]:
    truth, marked = true_kinds(record, time_s), true_kinds(record, record.beat_s)
    counts: Counter[str] = Counter()
    for kind in TARGETS:
        excused = ("unscored", "fusion") if kind == "ventricular" else ("unscored",)
        counts[f"{kind} true"] = int((marked == kind).sum())
        counts[f"{kind} called"] = int(((kinds == kind) & ~np.isin(truth, excused)).sum())
        counts[f"{kind} right"] = int(((kinds == kind) & (truth == kind)).sum())
    return counts


def _in_flutter(record: Annotated, time_s: Floats) -> Mask:
    return np.searchsorted(np.ravel(record.flutter_s), time_s) % 2 == 1


def _rows(kind: str, which: str, counts: Counter[str]) -> Iterator[Row]:
    right = counts[f"{kind} right"]
    for measure, of in (("found", counts[f"{kind} true"]), ("right", counts[f"{kind} called"])):
        name = f"{kind.capitalize()} beats {measure}{which}"
        yield at_least(name, 100 * right / of, TARGETS[kind], " %", f"{right} of {of}")
