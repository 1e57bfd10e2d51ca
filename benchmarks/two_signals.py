"""The ECG–pulse portrait on intensive-care minutes: refusals, the elbow, and artefacts."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

import analysis
from analysis import two_signals
from analysis.signals.arrays import Points
from benchmarks.table import Row

REASONS = {
    "readable beats": "no readable ECG",
    "does not follow": "a pulse unrelated to the beats",
    "is flat": "flat",
    "is clipped": "clipped",
}
JOLTS, JOLT_S, JOLT_HEIGHT = 3, 1.0, 5.0


def run(data: Path) -> Iterator[Row]:
    headers = sorted((data / "ecg-ppg").glob("*.hea"))
    refused, outlines, moved = Counter(), [], []
    for seed, header in enumerate(headers):
        recording = analysis.read(header)
        try:
            outline = two_signals.portrait(recording).outline
        except analysis.InputError as error:
            refused[
                next((name for key, name in REASONS.items() if key in str(error)), "other")
            ] += 1
            continue
        outlines.append(outline)
        try:
            moved.append(_apart(outline, two_signals.portrait(_jolted(recording, seed)).outline))
        except analysis.InputError:
            continue
    reasons = ", ".join(f"{count} {name}" for name, count in refused.most_common())
    yield Row("Refused", f"{refused.total()} of {len(headers)}", beside=reasons)
    for most in (20, 40, 100):
        curves = [two_signals.reconstruction_errors(each, len(each), most) for each in outlines]
        low, middle, high = np.percentile([two_signals.elbow(c) for c in curves], [25, 50, 75])
        yield Row(f"Elbow of a curve up to M = {most}", f"{middle:g}", beside=f"{low:g}–{high:g}")
    errors = np.median([two_signals.reconstruction_errors(o, len(o)) for o in outlines], axis=0)
    for m in (6, 10, 40):
        yield Row(f"Median error at M = {m}", f"{errors[m - 1]:.1%}")
    others = [_apart(a, b) for a, b in combinations(outlines[::5], 2)]
    yield Row(
        f"Shift of the outline by {JOLTS} jolts, median and 95th percentile",
        "{:.1%}, {:.1%}".format(*np.percentile(moved, [50, 95])),
        beside=f"{len(outlines) - len(moved)} more refused; "
        f"two records differ by a median of {np.median(others):.0%}",
    )


def _jolted(recording: analysis.Recording, seed: int) -> analysis.Recording:
    """Add to each channel a few swings of several times its range."""
    random = np.random.default_rng(seed)
    channels = []
    for channel in recording.channels:
        samples, length = channel.samples.copy(), round(JOLT_S * channel.rate_hz)
        height = JOLT_HEIGHT * np.ptp(np.nanpercentile(samples, [1, 99]))
        swing = height * np.hanning(length) * np.sin(np.linspace(0, 6 * np.pi, length))
        for start in random.integers(len(samples) - length, size=JOLTS):
            samples[start : start + length] += swing
        channels.append(replace(channel, samples=samples))
    return replace(recording, channels=tuple(channels))


def _apart(one: Points, other: Points) -> float:
    """Return the Hausdorff distance."""
    distances = cdist(np.c_[one.real, one.imag], np.c_[other.real, other.imag])
    return float(max(distances.min(axis=0).max(), distances.min(axis=1).max()))
