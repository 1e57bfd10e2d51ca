"""How far each value differs between two recordings of one person on one day."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import hypot
from pathlib import Path

import numpy as np

from analysis.result import Result
from benchmarks.datasets import analyze_channel, first_channel, is_set_aside
from benchmarks.table import Row
from webapp.clinical.comparison.repeatability import LIMITS, change


@dataclass(frozen=True)
class Pair:
    person: str
    records: tuple[str, str]
    first: Result
    second: Result


def same_day_pairs(folder: Path) -> list[Pair]:
    days = defaultdict(dict)
    for header in sorted(folder.glob("*/*.hea")):
        result = analyze_channel(first_channel(header.with_suffix("")))
        if result.verdict != "unreadable":
            date = re.search(r"ECG date: (\S+)", header.read_text(encoding="utf-8"))[1]
            days[header.parent.name, date][header.stem] = result
    return [
        Pair(person, (a, b), day[a], day[b])
        for (person, _), day in days.items()
        for a, b in combinations(day, 2)
    ]


def run(data: Path) -> Iterator[Row]:
    pairs = same_day_pairs(data / "ecgid")
    for key, limit in LIMITS.items():
        values = [(getattr(pair.first, key), getattr(pair.second, key)) for pair in pairs]
        apart = np.array([abs(change(key, *pair)) for pair in values if None not in pair])
        yield Row(
            f"`{key}`, 95th percentile ({len(apart)} pairs)",
            f"{np.percentile(apart, 95):.3g}",
            beside=f"{100 * np.mean(apart > limit):.0f} % exceed the limit of {limit:g}",
        )
    for people, aside in (("set aside", True), ("of the fit", False)):
        beyond = [
            abs(a.beta_t - b.beta_t) > hypot(*np.ptp([a.beta_t_interval, b.beta_t_interval], 1) / 2)
            for pair in pairs
            for a, b in [(pair.first, pair.second)]
            if a.beta_t and b.beta_t and is_set_aside(pair.person) == aside
        ]
        yield Row(
            f"β_T beyond its own intervals, people {people}",
            f"{np.mean(beyond):.0%}",
            beside=f"{sum(beyond)} of {len(beyond)} pairs",
        )
