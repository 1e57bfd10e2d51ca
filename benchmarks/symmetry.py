"""β_T against the synthetic model's truth, and twice in a day in one person."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

import analysis
from analysis.measurement.repeat_error import without_repeat_error
from analysis.simulator.model import Interference, Model, Profile, Shape, Variation, simulate
from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.table import Row, at_least, at_most

PROFILES: tuple[Profile, ...] = ("gaussian", "cosine", "sech")
NOISE = Interference(white_mv=0.03, hum_mv=0.1, drift_mv=0.3)
# Seeds that no setting was tuned on.
FIRST_SEED = 1000


def run(data: Path) -> Iterator[Row]:
    for name, interference, target in (("clean", Interference(), 0.01), ("noisy", NOISE, 0.02)):
        trials = np.array([[*_trials(profile, interference)] for profile in PROFILES])
        error, plain_error, covered = trials.mean(axis=1).T
        beside = (
            f"Gaussian {error[0]:.4f}, raised cosine {error[1]:.4f}, sech² {error[2]:.4f}; "
            f"time-domain mean {plain_error.mean():.3f}"
        )
        yield at_most(f"Mean error of β_T, synthetic, {name}", error.mean(), target, beside=beside)
    yield at_least("The noise interval holds the truth, noisy", 100 * covered.mean(), 85, " %")
    yield from _repeatability(data / "ecgid")


def _trials(profile: Profile, interference: Interference) -> Iterator[tuple[float, float, bool]]:
    for seed, truth in enumerate(np.linspace(0.5, 1.2, 60), FIRST_SEED):
        shape = Shape().with_beta_t(truth)
        model = Model(
            heart_rate_bpm=(60, 66, 75, 85)[seed % 4],
            shape=replace(shape, t=replace(shape.t, profile=profile)),
            variation=Variation(t_centre=0.1),
            interference=interference,
        )
        result = analysis.analyze(simulate(model, seed).recording)
        low, high = without_repeat_error(result.beta_t, result.beta_t_interval)
        yield abs(result.beta_t - truth), abs(_plain_beta_t(result) - truth), low <= truth <= high


def _plain_beta_t(result: analysis.Result) -> float:
    """Return the ratio of peak speeds on the time-domain mean of the same cycles."""
    cycle, marks = result.evidence.averaged, result.evidence.boundaries
    on_t = (cycle.time_s > marks.qrs_offset_s + 0.04) & (cycle.time_s < marks.t_offset_s + 0.04)
    speed = np.gradient(cycle.time_domain_mean)[on_t]
    return float(speed.max() / -speed.min())


def same_day_differences(folder: Path) -> tuple[list[float], list[float], float]:
    """Return those of each day's first two, those of every pair, and the share with a value."""
    days = defaultdict(list)
    for header in sorted(folder.glob("*/*.hea"), key=lambda path: int(path.stem.split("_")[1])):
        date = re.search(r"ECG date: (\S+)", header.read_text(encoding="utf-8"))[1]
        result = analyze_channel(first_channel(header.with_suffix("")))
        days[header.parent.name, date].append(result.beta_t)
    values = [value for day in days.values() for value in day]

    def differences(pairs: list[tuple[float | None, ...]]) -> list[float]:
        return [abs(a - b) for a, b in pairs if a is not None and b is not None]

    first_two = differences([tuple(day[:2]) for day in days.values() if len(day) > 1])
    every = differences([pair for day in days.values() for pair in combinations(day, 2)])
    return first_two, every, float(np.mean([value is not None for value in values]))


def _repeatability(folder: Path) -> Iterator[Row]:
    first_two, every, share = same_day_differences(folder)
    for name, found in (("the day's first two", first_two), ("every pair of a day", every)):
        measure = f"ECG-ID, {name} ({len(found)} pairs)"
        yield at_most(f"{measure}: median difference", np.median(found), 0.04)
        yield at_most(f"{measure}: 90th percentile", np.percentile(found, 90), 0.15)
    yield at_least("ECG-ID recordings with a β_T", 100 * share, 85, " %")
