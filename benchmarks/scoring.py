"""Scoring beats and atypical cycles against cardiologists' labels."""

from collections import Counter

import numpy as np

import analysis
from analysis.signals.arrays import Floats, Indices
from benchmarks.datasets import Annotated

MATCH_S = 0.15
CLASSES = {"ventricular": list("VE"), "atrial": list("AaJS"), "normal": list("NLR")}
PACED = (102, 104, 107, 217)
# Its atrial premature beats are its usual beat.
MOSTLY_ATRIAL = 232


def match(truth_s: Floats, found_s: Floats) -> Indices:
    """Return, for each true beat, the index of the found beat that is its own, or −1."""
    if not len(found_s):
        return np.full(len(truth_s), -1)
    after = np.searchsorted(found_s, truth_s).clip(max=len(found_s) - 1)
    before = (after - 1).clip(min=0)
    nearer = np.abs(found_s[before] - truth_s) < np.abs(found_s[after] - truth_s)
    nearest = np.where(nearer, before, after)
    nearest[np.abs(found_s[nearest] - truth_s) > MATCH_S] = -1
    nearest[1:][nearest[1:] == nearest[:-1]] = -1
    return nearest


def count_beats(record: Annotated, found_s: Floats) -> Counter[str]:
    """Count over the whole record, less ventricular flutter."""
    for start_s, end_s in record.flutter_s:
        found_s = found_s[(found_s < start_s) | (found_s > end_s)]
    hits = int((match(record.beat_s, found_s) >= 0).sum())
    return Counter(true=len(record.beat_s), found=len(found_s), hits=hits)


def count_result(number: int, record: Annotated, result: analysis.Result) -> Counter[str]:
    """Count beats and classes. A missed beat is neither caught nor kept."""
    found_s = np.array([cycle.time_s for cycle in result.cycles])
    counts = count_beats(record, found_s)
    if number in PACED:
        return counts
    own = match(record.beat_s, found_s)
    atypical = np.array([*(cycle.atypical for cycle in result.cycles), False])[own]
    for name, symbols in CLASSES.items():
        if (name, number) != ("atrial", MOSTLY_ATRIAL):
            members = np.isin(record.symbols, symbols)
            right = members & (own >= 0) & (atypical != (name == "normal"))
            counts.update({name: int(members.sum()), f"{name} right": int(right.sum())})
    return counts


def f1_percent(counts: Counter[str]) -> float:
    return 200 * counts["hits"] / (counts["true"] + counts["found"])


def right_percent(counts: Counter[str], name: str) -> float:
    return 100 * counts[f"{name} right"] / counts[name]
