"""Fit the trees that name fibrillation and flutter: `python -m benchmarks.fit_atria DATA`."""

import argparse
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

import analysis
from analysis.cleaning.lead_set import LeadSet
from analysis.measurement.forest import Forest
from analysis.rhythm.atria import MODEL_PATH, span_inputs, time_inputs
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats
from analysis.simulator.presets import PRESETS, SHAPES
from analysis.simulator.signal import generate
from benchmarks.atrial_records import (
    FIBRILLATION,
    FLUTTER,
    NOISE,
    SINUS,
    Record,
    marked_beats_s,
    marked_rhythm,
    records,
)
from benchmarks.forests import fit_boosted, save_forests, save_record_list
from benchmarks.made_flutter import is_even, with_flutter
from benchmarks.stages import arguments_of

RECORDS_PATH = Path(__file__).with_name("fit_atria_records.txt")
STAGE = "analysis.rhythm.account.read_atria"
WITH_SIGNAL = ("cinc2017", "chapman", "ptbxl12", "ecgid", "mitdb")
WITH_TIMES = ("afdb-beats", "nsrdb-beats", "mitdb")
# The tests read it as an example that the trees never saw.
KEPT_FOR_TESTS = "A00004"
# A record of twelve leads also teaches as these few.
FEWER_LEADS = (("I",), ("II",), ("V1",), ("V5",), ("I", "II", "III", "aVF"))
# The spans of one record together weigh no more than this many short records.
HEAVIEST_RECORD = 30
# This share of the records that suit it also teach with made flutter, at this weight.
MADE, MADE_FLUTTER_SHARE, MADE_WEIGHT = f"made {FLUTTER}", 0.2, 0.25
SYNTHETIC_OF_EACH_SHAPE = 12
# Neighbouring spans of beat times overlap, so one in this many is enough.
TIMES_ONE_IN = 3
FOLDS = 5
# The number of trees, and of leaves on each.
SIZES = {"without_p": (300, 12), "flutter": (200, 8), "noise": (200, 8), "times": (200, 12)}


@dataclass(frozen=True, eq=False)
class Examples:
    """The spans of one record in one set of leads."""

    record: Record
    leads: tuple[str, ...]
    inputs: Floats
    rhythm: np.ndarray
    weight: float


def signal_examples(record: Record) -> Iterator[Examples]:
    given = arguments_of(STAGE, analysis.read(record.header))
    if record.person == KEPT_FOR_TESTS or not given:
        return
    yield from _in_lead_sets(record, *given)
    leads, beats, not_conducted = given
    random = np.random.default_rng(zlib.crc32(record.header.stem.encode()))
    suits = record.rhythm == FIBRILLATION or (record.rhythm == SINUS and is_even(beats))
    if suits and random.uniform() < MADE_FLUTTER_SHARE:
        made = with_flutter(leads, beats, random)
        yield from _in_lead_sets(replace(record, rhythm=MADE), made, beats, not_conducted)


def synthetic_examples(data: Path) -> Iterator[Examples]:
    """Synthetic sinus rhythm, lest a trace that repeats too well pass for flutter."""
    random = np.random.default_rng(0)
    for seed, shape in enumerate([*SHAPES] * SYNTHETIC_OF_EACH_SHAPE):
        changes = {"seed": seed, "heart-rate": round(random.uniform(45, 130))}
        recording = generate(PRESETS[shape] | changes).recording
        if given := arguments_of(STAGE, recording):
            yield from _in_lead_sets(Record(data, str(seed), f"made {SINUS}"), *given)


def _in_lead_sets(
    record: Record, leads: LeadSet, beats: Beats, not_conducted: Mask
) -> Iterator[Examples]:
    fewer = [_only(leads, names) for names in FEWER_LEADS if set(names) < set(leads.standard)]
    weight = {"": HEAVIEST_RECORD, MADE: MADE_WEIGHT}.get(record.rhythm, 1)
    for some in (leads, *fewer):
        # Leads I and V5 seldom show real flutter waves.
        if record.rhythm == FLUTTER and some.names in (("I",), ("V5",)):
            continue
        spans, inputs = span_inputs(some, beats, not_conducted)
        share = 1 if some is leads else 2 / len(fewer)
        rhythm = _rhythm(record, beats.time_s, spans)
        yield Examples(record, some.names, inputs, rhythm, weight * share / len(spans))


def time_examples(record: Record) -> Examples:
    time_s = marked_beats_s(record)
    whole = time_inputs(np.diff(time_s, prepend=np.nan), np.zeros(len(time_s), bool))
    spans, inputs = (each[::TIMES_ONE_IN] for each in whole)
    return Examples(record, (), inputs, _rhythm(record, time_s, spans), 1.0)


def _only(leads: LeadSet, names: tuple[str, ...]) -> LeadSet:
    rows = [leads.standard.index(name) for name in names]
    return LeadSet(names, leads.samples[rows], leads.rate_hz, ((),) * len(rows), len(rows))


def _rhythm(record: Record, time_s: Floats, spans: Indices) -> np.ndarray:
    if record.rhythm:
        return np.full(len(spans), record.rhythm.removeprefix("made "))
    return marked_rhythm(record, time_s[spans.sum(axis=1) // 2])


def question(name: str, examples: list[Examples]) -> tuple[Floats, Mask, Floats]:
    """Return the inputs, answers and weights of the spans from which these trees learn."""
    rhythm = np.concatenate([each.rhythm for each in examples])
    weights = np.concatenate([np.full(len(each.rhythm), each.weight) for each in examples])
    without_p = np.isin(rhythm, (FIBRILLATION, FLUTTER))
    real = np.concatenate([[not each.record.is_made] * len(each.rhythm) for each in examples])
    answer, taken = {
        "without_p": (without_p, real),
        "flutter": (rhythm == FLUTTER, weights > 0),
        "noise": (rhythm == NOISE, real),
        # Intervals alone do not tell flutter from the rest.
        "times": (without_p, rhythm != FLUTTER),
    }[name]
    return np.vstack([each.inputs for each in examples])[taken], answer[taken], weights[taken]


def fit(name: str, examples: list[Examples]) -> Forest:
    trees, leaves = SIZES[name]
    return fit_boosted(*question(name, examples), trees=trees, leaves=leaves)


def fold_of(record: Record) -> int:
    return zlib.crc32(record.person.encode()) % FOLDS


def cross_validated_auc(name: str, examples: list[Examples]) -> float:
    answers, odds = [], []
    for fold in {fold_of(each.record) for each in examples}:
        forest = fit(name, [each for each in examples if fold_of(each.record) != fold])
        inputs, answer, _ = question(name, [e for e in examples if fold_of(e.record) == fold])
        answers.append(answer)
        odds.append(forest.shares(inputs))
    return roc_auc_score(np.concatenate(answers), np.concatenate(odds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--cross-validate", action="store_true")
    chosen = parser.parse_args()

    def tuning(databases: tuple[str, ...]) -> list[Record]:
        return [each for name in databases for each in records(chosen.data, name, set_aside=False)]

    signal = [each for record in tuning(WITH_SIGNAL) for each in signal_examples(record)]
    signal += synthetic_examples(chosen.data)
    times = [time_examples(record) for record in tuning(WITH_TIMES)]
    examples = {name: times if name == "times" else signal for name in SIZES}
    if chosen.cross_validate:
        for name in SIZES:
            print(f"Cross-validated AUC, {name}: {cross_validated_auc(name, examples[name]):.3f}")
    save_forests(MODEL_PATH, {name: fit(name, examples[name]) for name in SIZES})
    real = (each.record for each in signal + times if not each.record.is_made)
    used = {record.header.relative_to(chosen.data).with_suffix("") for record in real}
    save_record_list(RECORDS_PATH, (path.as_posix() for path in used))


if __name__ == "__main__":
    main()
