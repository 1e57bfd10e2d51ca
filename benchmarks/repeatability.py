"""How far each value differs between two recordings of one person on one day."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import hypot
from pathlib import Path

import numpy as np

from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.table import Row
from webapp.clinical.comparison.repeatability import LIMITS, change


def run(data: Path) -> Iterator[Row]:
    days = defaultdict(list)
    for header in sorted((data / "ecgid").glob("*/*.hea")):
        result = analyze_channel(first_channel(header.with_suffix("")))
        if result.verdict != "unreadable":
            date = re.search(r"ECG date: (\S+)", header.read_text(encoding="utf-8"))[1]
            days[header.parent, date].append(result)
    pairs = [pair for day in days.values() for pair in combinations(day, 2)]
    for key, limit in LIMITS.items():
        values = [(getattr(a, key), getattr(b, key)) for a, b in pairs]
        apart = np.array([abs(change(key, *pair)) for pair in values if None not in pair])
        yield Row(
            f"`{key}`, 95th percentile ({len(apart)} pairs)",
            f"{np.percentile(apart, 95):.3g}",
            beside=f"{100 * np.mean(apart > limit):.0f} % exceed the limit of {limit:g}",
        )
    beyond = [
        abs(a.beta_t - b.beta_t) > hypot(*np.ptp([a.beta_t_interval, b.beta_t_interval], 1) / 2)
        for a, b in pairs
        if a.beta_t_interval and b.beta_t_interval
    ]
    yield Row(f"β_T beyond its own intervals ({len(beyond)} pairs)", f"{np.mean(beyond):.0%}")
