"""The generalised portraits: their cost, their accuracy and the paper's two claims."""

import multiprocessing
import resource
import sys
import tracemalloc
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

import analysis
from analysis.cleaning.resampling import WORKING_RATE_HZ
from analysis.many_leads.decomposition import across_leads, across_time
from analysis.many_leads.stretch import ManyLeads, analyze_stretch, generalise
from analysis.signals.arrays import Floats
from analysis.signals.portrait import trajectory
from benchmarks.speed import best_s
from benchmarks.table import Row, at_most

RECORDS = {"s0303lre": "healthy", "s0010_re": "infarction", "s0018cre": "dysrhythmia"}
NOISE_MV = 0.05
# Samples around a beat: from 0.1 s before it to 0.4 s after.
CYCLE = np.arange(-25, 100)


def run(data: Path) -> Iterator[Row]:
    folder = data / "ptbdb" / "all-leads"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        yield from fresh.submit(_cost, folder / "s0303lre.hea").result()
    for name, label in RECORDS.items():
        found = analyze_stretch(analysis.read(folder / f"{name}.hea"))
        share = found.spatial.energy_shares[:2].sum()
        yield Row(f"Energy in two components, {label}", f"{share:.1%}")
        leads = np.nan_to_num(found.signals).astype(float)
        yield at_most(f"Difference from NumPy's SVD, {label}", _svd_error(leads), 1e-8)
        yield from _claims(found, leads, label)


def _cost(path: Path) -> list[Row]:
    recording = analysis.read(path)
    channels = (replace(c, samples=np.resize(c.samples, 120_000)) for c in recording.channels)
    recording = analysis.Recording(tuple(channels))
    time_s = best_s(lambda: analyze_stretch(recording), 5)
    process = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    process_mb = process * (1 if sys.platform == "darwin" else 1024) / 1e6
    tracemalloc.start()
    signals = analyze_stretch(recording).signals
    own = f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB for the analysis"
    tracemalloc.stop()
    svd = (
        f"{1000 * best_s(lambda: generalise(signals, WORKING_RATE_HZ), 5):.0f} ms for the portraits"
    )
    return [
        at_most("Two minutes of 15 leads at 1000 Hz", time_s, 1, " s", svd),
        at_most("Peak memory of the whole process", process_mb, 300, " MB", own),
    ]


def _svd_error(leads: Floats) -> float:
    spatial = across_leads(leads)
    u1 = spatial.vectors[0]
    embedded = np.lib.stride_tricks.sliding_window_view(u1, 20)
    errors = []
    for ours, matrix in ((spatial, leads.T), (across_time(u1, 20), embedded)):
        theirs = np.linalg.svd(matrix, full_matrices=False)[0].T[:3] * np.sqrt(len(matrix))
        errors.append(np.abs(np.abs(ours.vectors) - np.abs(theirs)).max())
    return float(max(errors))


def _portraits(leads: Floats) -> dict[str, Floats]:
    curves, alone = (generalise(rows, WORKING_RATE_HZ)[1] for rows in (leads, leads[1:2]))
    portraits = {
        "P1–P2": (curves["p1"], curves["p2"]),
        "U1–U2": (curves["u1"], curves["u2"]),
        "II": trajectory(leads[1], WORKING_RATE_HZ),
        "II embedded": (alone["p1"], alone["p2"]),
    }
    return {name: np.nan_to_num(np.array(axes)) for name, axes in portraits.items()}


def _claims(found: ManyLeads, leads: Floats, label: str) -> Iterator[Row]:
    """Give each deviation as an RMS share of the portrait's own size, axis by axis."""
    clean = _portraits(leads)
    noisy = _portraits(leads + np.random.default_rng(0).normal(0, NOISE_MV, leads.shape))
    beats = [round(cycle.time_s * found.rate_hz) for cycle in found.stored[0].cycles[1:-1]]
    noise, spread = {}, {}
    for name, portrait in clean.items():
        size = portrait.std(axis=1, keepdims=True)
        noise[name] = np.sqrt((((noisy[name] - portrait) / size) ** 2).mean())
        cycles = (portrait / size)[:, np.add.outer(beats, CYCLE)]
        spread[name] = np.sqrt(((cycles - np.median(cycles, axis=1, keepdims=True)) ** 2).mean())
    for measure, shares in (("Shift by added noise", noise), ("Spread of cycles", spread)):
        ours = shares.pop("P1–P2")
        beside = ", ".join(f"{name} {share:.1%}" for name, share in shares.items())
        yield Row(f"{measure} in P1–P2, {label}", f"{ours:.1%}", beside=beside)
