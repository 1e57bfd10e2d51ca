"""Fit the forests that find ventricular rhythms: `python -m benchmarks.fit_ventricles DATA_FOLDER`.

It leaves out the people who are set aside, MIT-BIH's checking half, its records 207 (flutter) and
118 (of the noise stress test), and the second half of each noise. Few people's tachycardia is on
record, so more is made by stringing real ventricular beats together; normal beats are strung
together likewise, so that the joints tell nothing.
"""

import argparse
import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import signal

import analysis
from analysis.cleaning.resampling import WORKING_RATE_HZ, condition
from analysis.measurement.forest import Forest
from analysis.rhythm.ventricles import MODEL_PATH
from analysis.rhythm.waveform import (
    FRAME_SAMPLES,
    HOP_SAMPLES,
    PERIOD_S,
    REGULARITY,
    describe,
    frame_count,
)
from analysis.signals.arrays import Floats, Mask
from benchmarks.datasets import TUNING_HALF, annotated, first_channel, is_set_aside
from benchmarks.episodes import Span, rhythm_spans
from benchmarks.forests import fit_forest, save_forests, save_record_list
from benchmarks.score_examples import ptb_xl_rows
from benchmarks.ventricular import NOISES, VENTRICULAR, count_vfdb, vfdb_rows, with_noise

RECORDS_PATH = Path(__file__).with_name("fit_ventricles_records.txt")
TREES, LEAST_LEAF, TRIED_SHARE = 40, 8, 0.25
# vfdb's labels for rhythms with ordinary beats. Its noise may hide anything, and is not used.
ORDINARY = ("(N", "(NSR", "(BI", "(B", "(SVTA", "(AFIB", "(NOD", "(SBR", "(PM")
# Each rhythm is also played slower and faster, down to this cycle.
SPEEDS, LONGEST_CYCLE_S = (0.85, 1.0, 1.2, 1.45), 0.58
# The rates at which beats of each label are strung together.
STRUNG_BPM = {"V": (150, 260), "N": (110, 220), "R": (100, 170), "L": (90, 140), "/": (80, 125)}
STRUNG_S, STRINGS = 4.0, 120
# A record with fewer beats of a label gives no strings of them.
FEWEST_BEATS = 15
ADDED_NOISE_DB = (12, 6, 0, -6)


@dataclass(frozen=True, eq=False)
class Examples:
    record: str
    # "ventricular", "ordinary" or "noise".
    label: str
    looks: Floats


class Collector:
    def __init__(self, data: Path) -> None:
        self.data, self.random = data, np.random.default_rng(0)
        whole = {name: _samples(first_channel(data / "nstdb" / name)) for name in NOISES}
        self.noises = {name: noise[: len(noise) // 2] for name, noise in whole.items()}

    def all(self) -> list[Examples]:
        sources = (self.vfdb(), self.mitdb(), self.noise(), self.short(), self.intensive_care())
        return [each for source in sources for each in source if len(each.looks)]

    def some(self, looks: Floats, most: int) -> Floats:
        return looks[self.random.permutation(len(looks))[:most]]

    def noisy(self, samples: Floats, db: float) -> Floats:
        noise = self.noises[self.random.choice(NOISES)]
        start = self.random.integers(len(noise))
        return with_noise(samples, noise.take(start + np.arange(len(samples)), mode="wrap"), db)

    def vfdb(self) -> Iterator[Examples]:
        for header in sorted((self.data / "vfdb").glob("*.hea")):
            if is_set_aside(header.stem):
                continue
            name, channels = f"vfdb/{header.stem}", analysis.read(header).channels
            ventricular, ordinary, still = (
                rhythm_spans(header.with_suffix(""), labels, channels[0].duration_s)
                for labels in (VENTRICULAR, ORDINARY, ("(ASYS",))
            )
            for samples in map(_samples, channels):
                looks = _looks(samples)
                yield Examples(name, "ordinary", self.some(_inside(looks, ordinary), 700))
                yield Examples(name, "noise", _inside(looks, still))
                for speed in SPEEDS:
                    played = signal.resample_poly(samples, 20, round(20 * speed))
                    looks = _inside(_looks(played), np.divide(ventricular, speed).tolist())
                    looks = looks[looks[:, PERIOD_S] < LONGEST_CYCLE_S]
                    yield Examples(name, "ventricular", self.some(looks, 250))

    def mitdb(self) -> Iterator[Examples]:
        for number in sorted(set(TUNING_HALF) - {118, 207}):
            if is_set_aside(str(number)):
                continue
            name = f"mitdb/{number}"
            record = annotated(self.data / name)
            samples = _samples(record.channel)
            runs_s = rhythm_spans(self.data / name, VENTRICULAR, record.channel.duration_s)
            edges_s = [0, *np.ravel(runs_s), record.channel.duration_s]
            rest_s = list(zip(edges_s[::2], edges_s[1::2], strict=True))
            yield Examples(name, "ordinary", self.some(_inside(_looks(samples), rest_s), 900))
            for db in ADDED_NOISE_DB:
                looks = _inside(_looks(self.noisy(samples[: len(samples) // 4], db)), rest_s)
                yield Examples(name, "ordinary" if db > 6 else "noise", self.some(looks, 250))
            for symbol, rates_bpm in STRUNG_BPM.items():
                beats_s = record.beat_s[1:-1][record.symbols[1:-1] == symbol]
                if len(beats_s) >= FEWEST_BEATS:
                    count = STRINGS * (3 if symbol == "V" else 1)
                    strings = (self.strung(samples, beats_s, rates_bpm) for _ in range(count))
                    looks = np.vstack([describe(string, 1, 2) for string in strings])
                    yield Examples(name, "ventricular" if symbol == "V" else "ordinary", looks)

    def strung(self, samples: Floats, beats_s: Floats, rates_bpm: tuple[int, int]) -> Floats:
        """Repeat one beat fast. Its complex keeps its width, and its T wave comes sooner."""
        cycle_s = 60 / self.random.uniform(*rates_bpm)
        end_s = min(0.9 * cycle_s + 0.05, 0.45)
        time_s = np.arange(-0.1, end_s, 1 / WORKING_RATE_HZ)
        source_s = self.random.choice(beats_s) + np.interp(
            time_s, (-0.1, 0.1, end_s), (-0.1, 0.1, 0.45)
        )
        beat = samples.take(np.rint(source_s * WORKING_RATE_HZ).astype(int), mode="clip")
        beat = beat - np.linspace(beat[0], beat[-1], len(beat))
        cycles_s = cycle_s * self.random.normal(1, self.random.uniform(0, 0.04), 30)
        pulses = np.zeros(round(30 * WORKING_RATE_HZ))
        at = np.rint((np.cumsum(cycles_s) - cycle_s / 2) * WORKING_RATE_HZ).astype(int)
        pulses[at] = self.random.normal(1, 0.06, len(at))
        string = np.convolve(pulses[: round((STRUNG_S + 1) * WORKING_RATE_HZ)], beat)
        return self.noisy(string, self.random.uniform(20, 40))

    def noise(self) -> Iterator[Examples]:
        for name, noise in self.noises.items():
            for speed in (*SPEEDS, 1.8):
                played = signal.resample_poly(noise, 20, round(20 * speed))
                yield Examples(f"nstdb/{name}", "noise", self.some(_looks(played), 900))

    def short(self) -> Iterator[Examples]:
        """Recordings of seconds, in which no sustained ventricular rhythm is labelled."""
        with (self.data / "cinc2017" / "labels.csv").open(encoding="utf-8") as file:
            labels = {f"cinc2017/{row['record']}": row["label"] for row in csv.DictReader(file)}
        names = [*labels, *(f"chapman/{h.stem}" for h in (self.data / "chapman").glob("*.hea"))]
        names = [name for name in sorted(names) if not is_set_aside(name.partition("/")[2])]
        names += [f"ptbxl12/{row['record']}" for row in ptb_xl_rows(self.data, set_aside=False)]
        for name in names:
            if not (header := self.data / f"{name}.hea").exists():
                continue
            looks = np.vstack([_looks(_samples(c)) for c in analysis.read(header).channels])
            # Fast and smooth frames are the ones to learn from: the others are plain to see.
            fast = (looks[:, PERIOD_S] < 0.55) & (looks[:, REGULARITY] > 0.4)
            is_noise = labels.get(name) == "~"
            most = (40, 40) if is_noise else (4, 4 if name in labels else 20)
            chosen = [self.some(looks[~fast], most[0]), self.some(looks[fast], most[1])]
            yield Examples(name, "noise" if is_noise else "ordinary", np.vstack(chosen))

    def intensive_care(self) -> Iterator[Examples]:
        """Pulse waves, which are as smooth as flutter."""
        for header in sorted((self.data / "ecg-ppg").glob("*.hea")):
            if not is_set_aside(header.stem):
                pulse = analysis.read(header).channels[1]
                looks = self.some(_looks(_samples(pulse)), 40)
                yield Examples(f"ecg-ppg/{header.stem}", "noise", looks)


def _samples(channel: analysis.Channel) -> Floats:
    # Hum lies above the band that is described.
    return condition(channel).samples


def _looks(samples: Floats) -> Floats:
    return describe(samples, 0, frame_count(len(samples)))


def _inside(looks: Floats, spans_s: list[Span]) -> Floats:
    starts_s = np.arange(len(looks)) * HOP_SAMPLES / WORKING_RATE_HZ
    inside: Mask = np.zeros(len(looks), bool)
    for start_s, end_s in spans_s:
        inside |= (starts_s >= start_s) & (starts_s + FRAME_SAMPLES / WORKING_RATE_HZ <= end_s)
    return looks[inside]


def fit(examples: list[Examples]) -> dict[str, Forest]:
    looks = np.vstack([each.looks for each in examples])
    labels = np.repeat([each.label for each in examples], [len(each.looks) for each in examples])
    return {
        "ventricular": fit_forest(
            looks,
            labels == "ventricular",
            trees=TREES,
            least_leaf=LEAST_LEAF,
            tried_share=TRIED_SHARE,
        ),
        "ordinary": fit_forest(
            looks[::3],
            labels[::3] == "ordinary",
            trees=TREES // 2,
            least_leaf=2 * LEAST_LEAF,
            tried_share=TRIED_SHARE,
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    examples = Collector(data).all()
    save_forests(MODEL_PATH, fit(examples))
    save_record_list(RECORDS_PATH, {each.record for each in examples})

    counts: Counter[str] = Counter()
    for header in sorted((data / "vfdb").glob("*.hea")):
        unseen = fit([each for each in examples if each.record != f"vfdb/{header.stem}"])
        with mock.patch("analysis.rhythm.ventricles.forests", return_value=unseen):
            counts += count_vfdb(header)
    print(*vfdb_rows("vfdb, each record left out in turn", counts), sep="\n")


if __name__ == "__main__":
    main()
