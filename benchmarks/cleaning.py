"""Each cleaning stage, with and without: the synthetic ECG under the noise it is meant for."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from unittest.mock import patch

import numpy as np

import analysis
from analysis import pipeline
from analysis.cleaning import baseline, noise
from analysis.cleaning.resampling import condition
from analysis.signals.arrays import Floats
from analysis.simulator.model import Model, Shape, simulate
from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.table import Row

RATE_HZ = 250.0
LENGTH = 15_000
TRIALS = 24
Source = Callable[[int], Floats]


def run(data: Path) -> Iterator[Row]:
    wander, muscle = _recorded(data, "bw", 0.15), _recorded(data, "ma", 0.05)
    stages: list[tuple[str, str, Source, AbstractContextManager[object]]] = [
        ("Hum notch", "0.2 mV at 50.05 Hz", _hum, _bypass("remove_hum", lambda x, _: (x, None))),
        ("Spline baseline", "recorded wander", wander, _bypass("remove_baseline", _centred)),
        ("Its TP knots", "recorded wander", wander, patch.object(baseline, "P_WAVE_LEAD_S", 9.0)),
        ("Linear filter", "recorded muscle noise", muscle, _no_linear_filter()),
        ("Linear filter", "50 µV white noise", _white, _no_linear_filter()),
        ("Rank filter", "impulses", _impulses, _no_rank_filter()),
    ]
    for stage, against, source, without in stages:
        figure, beside = _errors(source, nullcontext()), _errors(source, without)
        yield Row(f"{stage}, against {against}", figure, beside=f"without: {beside}")


def _errors(source: Source, change: AbstractContextManager[object]) -> str:
    """Return the RMS error of the cleaned trace, the error of β_T, and the beats kept."""
    trace_uv, beta_t, kept = [], [], []
    with change:
        for seed, truth in enumerate(np.linspace(0.5, 1.1, TRIALS)):
            true = simulate(Model(rate_hz=RATE_HZ, shape=Shape().with_beta_t(truth)), seed)
            result = analyze_channel(analysis.Channel("I", true.clean_mv + source(seed), RATE_HZ))
            trace_uv.append(1000 * np.std(result.evidence.signal - true.clean_mv))
            beta_t.append(np.nan if result.beta_t is None else abs(result.beta_t - truth))
            kept.append(sum(not c.atypical for c in result.cycles) / len(true.beat_times_s))
    return (
        f"trace {np.mean(trace_uv):.0f} µV, β_T {np.nanmean(beta_t):.3f}, "
        f"{100 * np.mean(kept):.0f} % kept"
    )


def _bypass(stage: str, stand_in: Callable[..., object]) -> AbstractContextManager[object]:
    return patch.object(pipeline, stage, stand_in)


def _centred(samples: Floats, *_: object) -> Floats:
    return samples - np.median(samples)


def _no_linear_filter() -> AbstractContextManager[object]:
    return patch.object(noise, "LOUD_NOISE_SHARE", 1e9)


def _no_rank_filter() -> AbstractContextManager[object]:
    return patch.multiple(noise, HEAVY_TAILED_KURTOSIS=-1.0, IMPULSE_IN_LEVELS=np.inf)


def _recorded(data: Path, name: str, rms_mv: float) -> Source:
    channel = first_channel(data / "nstdb" / name)
    samples = condition(channel).samples
    return lambda seed: samples[seed * LENGTH :][:LENGTH] * rms_mv / samples.std()


def _white(seed: int) -> Floats:
    return np.random.default_rng(seed).normal(0, 0.05, LENGTH)


def _hum(seed: int) -> Floats:
    return 0.2 * np.sin(2 * np.pi * 50.05 * np.arange(LENGTH) / RATE_HZ + seed) + 0.2 * _white(seed)


def _impulses(seed: int) -> Floats:
    random = np.random.default_rng(seed)
    return (random.random(LENGTH) < 0.01) * random.normal(0, 0.4, LENGTH) + 0.2 * _white(seed)
