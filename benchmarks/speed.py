"""Speed and memory, beside the peers."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import signal
from scipy.spatial.distance import directed_hausdorff

import analysis
from analysis.beats import maxsubmin
from analysis.cycles.hausdorff import hausdorff_matrix
from analysis.cycles.trajectories import trajectories
from analysis.pipeline import warm_up
from analysis.signals.arrays import Floats
from benchmarks.datasets import analyze_channel, first_channel
from benchmarks.table import Row, at_least, at_most


def best_s(task: Callable[[], object], repeats: int) -> float:
    """Return the shortest of several runs: the others measure the machine's other work."""
    times_s = []
    for _ in range(repeats):
        start = time.perf_counter()
        task()
        times_s.append(time.perf_counter() - start)
    return min(times_s)


def run(data: Path) -> Iterator[Row]:
    # Imported here, so that the process which measures memory does not load the peers.
    from benchmarks import peers

    whole = first_channel(data / "mitdb" / "100")
    whole = replace(whole, samples=whole.samples.astype(float))
    minute = replace(whole, samples=whole.samples[: round(60 * whole.rate_hz)])
    for name, channel, target, repeats in (("1 min", minute, 10, 10), ("30 min", whole, 20, 2)):
        signal_ = (channel.samples, channel.rate_hz)
        ours_s = best_s(partial(analyze_channel, channel), 3 * repeats)
        theirs_s = best_s(partial(peers.neurokit_process, *signal_), repeats)
        measure = f"Whole analysis against `neurokit2.ecg_process`, {name}"
        yield _ratio(measure, ours_s, theirs_s, target)
        # In turns, so that both meet the same load on the machine.
        detectors = (maxsubmin.find_beats, peers.DETECTORS["SleepECG"])
        turns = [
            [best_s(partial(find, *signal_), repeats) for find in detectors] for _ in range(20)
        ]
        ours_s, theirs_s = np.min(turns, axis=0)
        yield _ratio(f"Beat detection against SleepECG, {name}", ours_s, theirs_s, 1)
    yield from _hausdorff(analyze_channel(minute))
    yield from _holter(whole)


def _ratio(measure: str, ours_s: float, theirs_s: float, target: float) -> Row:
    beside = f"{1000 * ours_s:.3g} ms against {1000 * theirs_s:,.{2 if theirs_s < 0.01 else 0}f} ms"
    return at_least(measure, round(theirs_s / ours_s, 1), target, "×", beside)


def _hausdorff(result: analysis.Result) -> Iterator[Row]:
    evidence = result.evidence
    bounds = evidence.cycle_bounds
    points, _ = trajectories(evidence.signal, bounds, evidence.rate_hz, np.arange(len(bounds)))
    doubles = points.astype(float)

    def with_scipy() -> Floats:
        matrix = np.zeros((len(points), len(points)))
        for a, b in zip(*np.tril_indices(len(points), -1), strict=True):
            there = directed_hausdorff(doubles[a], doubles[b])[0]
            back = directed_hausdorff(doubles[b], doubles[a])[0]
            matrix[a, b] = matrix[b, a] = max(there, back)
        return matrix

    ours_s, theirs_s = best_s(partial(hausdorff_matrix, points), 30), best_s(with_scipy, 3)
    yield _ratio(f"Hausdorff matrix of {len(points)} cycles against SciPy", ours_s, theirs_s, 100)
    difference = np.abs(hausdorff_matrix(points) - with_scipy()).max()
    yield at_most("Its largest difference from SciPy's", float(difference), 1e-5)


def _holter(channel: analysis.Channel) -> Iterator[Row]:
    piece = signal.resample_poly(channel.samples, 25, 36, padtype="edge")
    figures = []
    for hours in (2.4, 24):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            figures.append(fresh.submit(_time_and_memory, piece, hours).result())
    (short_s, _), (long_s, peak_gb) = figures
    beside = f"{long_s:.1f} s against {short_s:.2f} s"
    yield at_most("Time for 24 h at 250 Hz over that for 2.4 h", long_s / short_s, 12, "×", beside)
    yield at_most("Peak memory of the whole process for 24 h", peak_gb, 1.5, " GB")


def _time_and_memory(piece: Floats, hours: float) -> tuple[float, float]:
    channel = analysis.Channel("II", np.resize(piece, round(hours * 3600 * 250)), 250.0)
    warm_up()
    time_s = best_s(partial(analyze_channel, channel), 2)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return time_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e9
