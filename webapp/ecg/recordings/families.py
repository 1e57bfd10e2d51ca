"""The families of like beats, each with some of its cycles laid over one another."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.signals.arrays import Floats
from analysis.signals.portrait import trajectory
from webapp.ecg.recordings import charts
from webapp.ecg.recordings.groups import DRAWN_S
from webapp.ecg.recordings.measures import Text
from webapp.ecg.recordings.models import Result
from webapp.ecg.recordings.results import read_cycles, read_signal
from webapp.ecg.recordings.rhythms import BEAT_KINDS
from webapp.ecg.recordings.sparklines import overlaid

# Each cycle that is drawn is a read of the stored signal.
MOST_FAMILIES, MOST_DRAWN = 12, 10


@dataclass(frozen=True)
class Family:
    number: int
    count: int
    # Each kind of beat in it with its count, the commonest first.
    kinds: list[tuple[Text, int]]
    first: charts.Json
    # All families share one scale.
    traces: list[str]
    portraits: list[str]


def for_page(result: Result) -> dict[str, Any]:
    cycles = read_cycles(result)
    numbers = np.unique(cycles["family"][cycles["family"] > 0])[:MOST_FAMILIES].tolist()
    members = [np.flatnonzero(cycles["family"] == number) for number in numbers]
    drawn = [[_curves(result, cycles[at]) for at in _spread(indices)] for indices in members]
    traces = overlaid([[(time_s, z) for time_s, z, _ in curves] for curves in drawn])
    portraits = overlaid([[(z, dz) for _, z, dz in curves] for curves in drawn])
    families = [
        Family(number, len(at), _kinds(cycles[at]), charts.describe(cycles, [int(at[0])])[0], *art)
        for number, at, *art in zip(numbers, members, traces, portraits, strict=True)
    ]
    rest = len(cycles) - sum(family.count for family in families)
    return {"families": families, "rest": rest, "most_drawn": MOST_DRAWN}


def _spread(indices: NDArray[Any]) -> NDArray[Any]:
    return indices[np.linspace(0, len(indices) - 1, min(len(indices), MOST_DRAWN), dtype=int)]


def _kinds(cycles: NDArray[Any]) -> list[tuple[Text, int]]:
    counts = Counter(cycles["kind"].tolist())
    return [(BEAT_KINDS[kind.decode()], count) for kind, count in counts.most_common()]


def _curves(result: Result, cycle: np.void) -> tuple[Floats, Floats, Floats]:
    """Return the time from the beat, z and dz/dt. In a fast run the neighbours are cut off."""
    rate_hz = result.report["evidence"]["rate_hz"]
    start, stop = (max(0, round((cycle["time_s"] + at_s) * rate_hz)) for at_s in DRAWN_S)
    samples = read_signal(result, start, stop)
    z, dz = trajectory(samples, rate_hz) if len(samples) else (samples, samples)
    sample = start + np.arange(len(z))
    own = (sample >= cycle["start"]) & (sample < cycle["stop"])
    return sample[own] / rate_hz - cycle["time_s"], z[own], dz[own]
