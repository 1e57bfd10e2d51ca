"""The public databases, as laid out in a data folder. docs/validation.md says how to fill one."""

import csv
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

import analysis
from analysis.signals.arrays import Floats

# The usual split of MIT-BIH by patient, with the four paced records shared out.
TUNING_HALF = (
    *(101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124),
    *(201, 203, 205, 207, 208, 209, 215, 220, 223, 230, 102, 107),
)
CHECKING_HALF = (
    *(100, 103, 105, 111, 113, 117, 121, 123, 200, 202, 210, 212),
    *(213, 214, 219, 221, 222, 228, 231, 232, 233, 234, 104, 217),
)
BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")


@dataclass(frozen=True, eq=False)
class Annotated:
    """A record's first signal, with the cardiologists' beat labels."""

    channel: analysis.Channel
    beat_s: Floats
    symbols: np.ndarray
    flutter_s: tuple[tuple[float, float], ...]


def is_set_aside(person: str) -> bool:
    """Whether a person is of the quarter on which nothing is fitted or tuned.

    Give PTB-XL's `patient_id`, ECG-ID's folder, or elsewhere the record's name.
    """
    return zlib.crc32(person.encode()) % 4 == 0


def first_channel(record: Path) -> analysis.Channel:
    return analysis.read(record.with_name(f"{record.name}.hea")).channels[0]


def analyze_channel(
    channel: analysis.Channel, options: analysis.Options | None = None
) -> analysis.Result:
    return analysis.analyze(analysis.Recording((channel,)), options)


def annotated(record: Path) -> Annotated:
    channel = first_channel(record)
    labels = wfdb.rdann(str(record), "atr")
    time_s, symbols = labels.sample / channel.rate_hz, np.array(labels.symbol)
    beat = np.isin(symbols, BEAT_SYMBOLS)
    flutter_s = tuple(zip(time_s[symbols == "["], time_s[symbols == "]"], strict=True))
    return Annotated(channel, time_s[beat], symbols[beat], flutter_s)


def labelled(labels: Path, folder: Path) -> list[tuple[dict[str, str], analysis.Result]]:
    """Return each row of a labels.csv whose record is in the folder, with its result on lead I."""
    with labels.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if (folder / f"{row['record']}.hea").exists()]
    return [(row, analyze_channel(first_channel(folder / row["record"]))) for row in rows]
