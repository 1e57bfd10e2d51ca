"""Fit the forests that tell the kinds of beat: `python -m benchmarks.fit_kinds DATA_FOLDER`.

They learn from MIT-BIH's tuning half: whole, with noise at a Holter's low rate, and in pieces as
short as a screening. Recordings of normal rhythm add many more people's ordinary beats.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy import signal

import analysis
from analysis.measurement.forest import Forest
from analysis.rhythm.kind_inputs import kind_inputs
from analysis.rhythm.kinds import MODEL_PATH, QUESTIONS
from analysis.signals.arrays import Floats
from benchmarks import atrial_records
from benchmarks.beat_kinds import true_kinds
from benchmarks.datasets import TUNING_HALF, Annotated, annotated, first_channel
from benchmarks.forests import fit_forest, save_forests, save_record_list
from benchmarks.stages import arguments_of
from benchmarks.ventricular import NOISES, with_noise

RECORDS_PATH = Path(__file__).with_name("fit_kinds_records.txt")
TREES, LEAST_LEAF, TRIED_SHARE = 40, 5, 0.3
LOW_RATE_HZ = 128
NOISE_DB = (15, 6)
PIECES_S, PIECES = (10, 30), 25
# Of each version of a record, at most so many beats of each kind, so that no person decides.
MOST_BEATS = {"normal": 700, "ventricular": 300, "supraventricular": 300, "false_beat": 200}
# One in so many hand-held recordings is used, with so many of its beats.
HAND_HELD_ONE_IN, HAND_HELD_BEATS = 3, 20


@dataclass(frozen=True, eq=False)
class Examples:
    record: str
    inputs: Floats
    kinds: np.ndarray


def beats_of(channel: analysis.Channel) -> tuple[Floats, Floats]:
    """Return the times and the inputs of the beats that would be judged."""
    given = arguments_of("analysis.rhythm.kinds.kind_inputs", analysis.Recording((channel,)))
    if not given:
        return np.empty(0), np.empty((0, 0))
    _, beats, labels, _ = given
    judged = beats.usable & np.isfinite(labels.distance)
    return beats.time_s[judged], kind_inputs(*given)[judged]


def versions(
    record: Annotated, noises: list[Floats], random: np.random.Generator
) -> Iterator[list[tuple[analysis.Channel, float]]]:
    """Yield the parts of each version, each with its start in the record."""
    channel, rate_hz = record.channel, round(record.channel.rate_hz)
    yield [(channel, 0.0)]
    for db in NOISE_DB:
        noise = np.roll(np.concatenate(noises), random.integers(len(channel.samples)))
        noisy = signal.resample_poly(with_noise(channel.samples, noise, db), LOW_RATE_HZ, rate_hz)
        yield [(replace(channel, samples=noisy, rate_hz=LOW_RATE_HZ), 0.0)]
    yield [
        (replace(channel, samples=channel.samples[at * rate_hz :][: length_s * rate_hz]), at)
        for length_s in PIECES_S
        for at in random.integers(channel.duration_s - length_s, size=PIECES)
    ]


def examples(data: Path) -> Iterator[Examples]:
    random = np.random.default_rng(0)
    noises = [first_channel(data / "nstdb" / name).samples for name in NOISES]
    # The second halves are kept for the noise test.
    noises = [noise[: len(noise) // 3] for noise in noises]
    for number in TUNING_HALF:
        record = annotated(data / "mitdb" / str(number))
        for parts in versions(record, noises, random):
            found = [(*beats_of(part), start_s) for part, start_s in parts]
            time_s = np.concatenate([time_s + start_s for time_s, _, start_s in found])
            inputs = np.vstack([inputs for _, inputs, _ in found if len(inputs)])
            kinds = true_kinds(record, time_s)
            for kind, most in MOST_BEATS.items():
                taken = random.permutation(np.flatnonzero(kinds == kind))[:most]
                yield Examples(f"mitdb/{number}", inputs[taken], kinds[taken])
    for database, one_in in (("ecgid", 1), ("cinc2017", HAND_HELD_ONE_IN)):
        listed = atrial_records.records(data, database, set_aside=False)
        for each in [each for each in listed if each.rhythm == atrial_records.SINUS][::one_in]:
            _, inputs = beats_of(analysis.read(each.header).channels[0])
            if len(inputs := random.permutation(inputs)[:HAND_HELD_BEATS]):
                name = each.header.relative_to(data).with_suffix("").as_posix()
                yield Examples(name, inputs, np.full(len(inputs), "unmarked"))


def fit(listed: list[Examples]) -> dict[str, Forest]:
    inputs = np.vstack([each.inputs for each in listed])
    kinds = np.concatenate([each.kinds for each in listed])
    forests = {}
    for name in QUESTIONS:
        # A recording of normal rhythm has no extrasystole, but may have peaks of noise.
        taken = (kinds != "unmarked") | (name != "false_beat")
        forests[name] = fit_forest(
            inputs[taken],
            kinds[taken] == name,
            trees=TREES,
            least_leaf=LEAST_LEAF,
            tried_share=TRIED_SHARE,
        )
    return forests


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    listed = list(examples(parser.parse_args().data))
    save_forests(MODEL_PATH, fit(listed))
    save_record_list(RECORDS_PATH, {each.record for each in listed})


if __name__ == "__main__":
    main()
