"""The records that have a label for the atria's rhythm, and which of them are set aside."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

from analysis.signals.arrays import Floats
from benchmarks.datasets import BEAT_SYMBOLS, CHECKING_HALF, TUNING_HALF, is_set_aside

FIBRILLATION, FLUTTER, SINUS, OTHER, NOISE = "fibrillation", "flutter", "sinus", "other", "noise"
CINC = {"A": FIBRILLATION, "N": SINUS, "O": OTHER, "~": NOISE}
# In each of these, the first code that a record has decides.
SNOMED = {
    "164889003": FIBRILLATION,
    "164890007": FLUTTER,
    **dict.fromkeys(("426177001", "426783006", "427084000", "427393009"), SINUS),
}
PTB_XL = {
    "AFLT": FLUTTER,
    "AFIB": FIBRILLATION,
    **dict.fromkeys(("SR", "SARRH", "SBRAD", "STACH"), SINUS),
}
MARKS = {"(AFIB": FIBRILLATION, "(AFL": FLUTTER, "(N": SINUS}


@dataclass(frozen=True)
class Record:
    header: Path
    person: str
    # Empty for a long record, whose marks give the rhythm at each time.
    rhythm: str = ""

    @property
    def is_made(self) -> bool:
        return self.rhythm.startswith("made ")


def records(data: Path, database: str, *, set_aside: bool) -> list[Record]:
    if database == "mitdb":
        half = CHECKING_HALF if set_aside else TUNING_HALF
        return [Record(data / database / f"{number}.hea", str(number)) for number in half]
    return [each for each in _all(data / database) if is_set_aside(each.person) == set_aside]


def _all(folder: Path) -> Iterator[Record]:
    rows = {}
    if (folder / "labels.csv").exists():
        with (folder / "labels.csv").open(encoding="utf-8", newline="") as file:
            rows = {row["record"]: row for row in csv.DictReader(file)}
    for header in sorted(folder.rglob("*.hea")):
        name = header.stem
        if folder.name == "cinc2017":
            yield Record(header, name, CINC[rows[name]["label"]])
        elif folder.name == "ptbxl12":
            row = rows[name]
            yield Record(header, row["patient_id"], _first(PTB_XL, row["rhythm"].split("|")))
        elif folder.name == "chapman":
            codes = re.search(r"Dx: (\S*)", header.read_text(encoding="utf-8"))[1]
            yield Record(header, name, _first(SNOMED, codes.split(",")))
        elif folder.name == "ecgid":
            yield Record(header, header.parent.name, SINUS)
        else:
            yield Record(header, name)


def _first(rhythms: dict[str, str], codes: list[str]) -> str:
    return next((rhythm for code, rhythm in rhythms.items() if code in codes), OTHER)


def marked_rhythm(record: Record, time_s: Floats) -> np.ndarray:
    """Return the cardiologists' rhythm at each time."""
    marks = wfdb.rdann(str(record.header.with_suffix("")), "atr")
    changes = [i for i, note in enumerate(marks.aux_note) if note.startswith("(")]
    rhythms = [SINUS, *(MARKS.get(marks.aux_note[i].rstrip("\0"), OTHER) for i in changes)]
    return np.array(rhythms)[np.searchsorted(marks.sample[changes] / marks.fs, time_s, "right")]


def marked_beats_s(record: Record) -> Floats:
    kind = "qrs" if record.header.with_suffix(".qrs").exists() else "atr"
    marks = wfdb.rdann(str(record.header.with_suffix("")), kind)
    return marks.sample[np.isin(marks.symbol, BEAT_SYMBOLS)] / marks.fs
