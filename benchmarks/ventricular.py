"""Ventricular tachycardia, flutter and fibrillation: found where they are, and nowhere else."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import analysis
from analysis.signals.arrays import Floats
from benchmarks.datasets import CHECKING_HALF, analyze_channel, first_channel, is_set_aside
from benchmarks.episodes import (
    Span,
    count_episodes,
    joined,
    predictivity_percent,
    rhythm_spans,
    sensitivity_percent,
)
from benchmarks.score_examples import ptb_xl_rows
from benchmarks.table import Row, at_least, at_most

VENTRICULAR = ("(VT", "(VFL", "(VF", "(VFIB")
KINDS = ("ventricular_tachycardia", "ventricular_fibrillation")
SHORTEST_S = 8.0
NOISES = ("bw", "em", "ma")
NOISE_DB = (24, 12, 6, 0, -6)
# Records of the checking half in sinus rhythm, with no run of ventricular beats.
NORMAL_RECORDS = (100, 103, 117, 212)
# The noise is added to this much of each, from the half of it that was not used in fitting.
NOISY_S = 600


def run(data: Path) -> Iterator[Row]:
    headers = sorted((data / "vfdb").glob("*.hea"))
    counts = {header.stem: count_vfdb(header) for header in headers}
    aside = (each for name, each in counts.items() if is_set_aside(name))
    yield from vfdb_rows("vfdb, set aside", sum(aside, Counter()))
    yield from vfdb_rows("vfdb, with the records fitted on", sum(counts.values(), Counter()))
    yield from _mitdb(data / "mitdb")
    yield from _noise(data)
    with (data / "cinc2017" / "labels.csv").open(encoding="utf-8") as file:
        hand_held = [row["record"] for row in csv.DictReader(file)]
    chapman = [header.stem for header in sorted((data / "chapman").glob("*.hea"))]
    for folder, names in (
        ("cinc2017", filter(is_set_aside, hand_held)),
        ("chapman", filter(is_set_aside, chapman)),
        ("ptbxl12", (row["record"] for row in ptb_xl_rows(data, set_aside=True))),
    ):
        yield _false_alarms(folder, (data / folder / f"{name}.hea" for name in names))


def found_s(result: analysis.Result, kinds: tuple[str, ...] = KINDS) -> list[Span]:
    return joined((each.start_s, each.end_s) for each in result.episodes if each.kind in kinds)


def count_vfdb(header: Path) -> Counter[str]:
    """What is labelled noise may hide any rhythm, so nothing found in it is right or wrong."""
    recording = analysis.read(header)
    truth, noise = (
        rhythm_spans(header.with_suffix(""), labels, recording.channels[0].duration_s)
        for labels in (VENTRICULAR, ("(NOISE",))
    )
    found = found_s(analysis.analyze(recording))
    return count_episodes(truth, found, shortest_s=SHORTEST_S, unscored=noise)


def vfdb_rows(name: str, counts: Counter[str]) -> Iterator[Row]:
    yield at_least(
        f"{name}: ventricular episodes of 8 s or more found",
        sensitivity_percent(counts),
        90,
        " %",
        f"{counts['true_found']} of {counts['true']}; "
        f"{sensitivity_percent(counts, by_duration=True):.0f} % of their time",
    )
    yield Row(
        f"{name}: episodes found that are true",
        f"{predictivity_percent(counts):.0f} %",
        beside=f"{counts['found_true']} of {counts['found']}; "
        f"{predictivity_percent(counts, by_duration=True):.0f} % of their time",
    )


def with_noise(samples: Floats, noise: Floats, db: float) -> Floats:
    """Add noise as WFDB's `nst` does, which takes the complexes' height for that of a sine wave.

    Departure: the height is the median of the ranges of each 2 s, and not of the labelled beats.
    """
    pieces = max(len(samples) // 600, 1)
    noise = np.resize(noise, len(samples))
    height = np.median([np.ptp(part) for part in np.array_split(samples, pieces)])
    size = np.sqrt(np.mean([part.var() for part in np.array_split(noise, 2 * pieces)]))
    return np.asarray(samples + noise * height / np.sqrt(8) / size / 10 ** (db / 20))


def _mitdb(folder: Path) -> Iterator[Row]:
    def count(number: int, kinds: tuple[str, ...], labels: tuple[str, ...]) -> Counter[str]:
        channel = first_channel(folder / str(number))
        truth = rhythm_spans(folder / str(number), labels, channel.duration_s)
        return count_episodes(truth, found_s(analyze_channel(channel), kinds))

    flutter = count(207, KINDS, ("(VFL",))
    share = f"{sensitivity_percent(flutter, by_duration=True):.0f} % of their time"
    yield at_least("mitdb/207: episodes of flutter found", flutter["true_found"], 6, "", share)
    others = sum((count(number, KINDS[1:], VENTRICULAR) for number in CHECKING_HALF), Counter())
    false = others["found"] - others["found_true"]
    yield at_most("mitdb, checking half: false ventricular fibrillation", false, 0)


def _noise(data: Path) -> Iterator[Row]:
    noises = [first_channel(data / "nstdb" / name) for name in NOISES]
    length = round(NOISY_S * noises[0].rate_hz)
    channels = [replace(noise, samples=noise.samples[-length:]) for noise in noises]
    for number in NORMAL_RECORDS:
        clean = first_channel(data / "mitdb" / str(number))
        channels += [
            replace(clean, samples=with_noise(clean.samples[:length], noise.samples[-length:], db))
            for noise in noises
            for db in NOISE_DB
        ]
    results = [analyze_channel(channel) for channel in channels]
    urgent = sum(result.urgent for result in results)
    beside = f"of {len(results)} recordings of {NOISY_S // 60} min, from 24 to -6 dB and alone"
    yield at_most("nstdb's noise over normal records: urgent", urgent, 0, beside=beside)


def _false_alarms(name: str, headers: Iterable[Path]) -> Row:
    results = (analysis.analyze(analysis.read(header)) for header in headers if header.exists())
    # Shorter runs are told from the beats, and these databases do hold some.
    alarms = [any(b - a >= 3 for a, b in found_s(result)) for result in results]
    return at_most(
        f"{name}, set aside: a sustained ventricular rhythm",
        100 * float(np.mean(alarms)),
        0.2,
        " %",
        f"{sum(alarms)} of {len(alarms)}",
    )
