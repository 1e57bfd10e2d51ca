"""Many recordings at once: find them in a folder, and give each a row of one table."""

import csv
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import TextIO, get_args

from analysis import Result
from analysis.formats.sniffer import Format, sniff
from analysis.result import EpisodeKind, Variability
from phasecardio.summary import episode_counts

# What comes with a data set and is no recording. Any other file gets a row, if only of its error.
NO_RECORDING = re.compile(
    r"(readme|licen[cs]e|changelog)(\.\w+)?|records|annotators|\w+sums(\.txt)?"
    r"|thumbs\.db|desktop\.ini|.*\.md",
    re.IGNORECASE,
)
MEASURES = (
    "beta_t_rule",
    "t_wave",
    "repolarisation_score",
    "repolarisation_flag",
    "alpha_qrs_deg",
    "sigma_qrs",
    "t_amplitude_mv",
    "st_mv",
    "heart_rate_bpm",
    "pr_ms",
    "qrs_ms",
    "qt_ms",
    "qtc_ms",
)
COLUMNS = (
    *("file", "error", "verdict", "findings", "beta_t", "beta_t_low", "beta_t_high"),
    *MEASURES,
    *(f"hrv_{field.name}" for field in fields(Variability)),
    *("cycles", "atypical_cycles", "lead", "leads", "sampling_rate_hz", "duration_s"),
    *("calibrated", "notes", "warnings", "algorithm_version"),
    # New columns go last, for programs that count them.
    *("urgent", "qtc_bazett_ms", "leads_read", "rhythm"),
    *(f"episodes_{kind}" for kind in get_args(EpisodeKind)),
)


def recordings_in(folder: Path) -> Iterator[Path]:
    """Yield the recordings in a folder and below it, by name. A WFDB record is its header."""
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        # It gets its row, with an error, like a file that cannot be read.
        yield folder
        return
    entries = [path for path in entries if not path.name.startswith((".", "__MACOSX"))]
    kinds = {path: _kind(path) for path in entries if path.is_file()}
    headers = [path for path, kind in kinds.items() if kind is Format.WFDB]
    records = {header.stem for header in headers}
    signal_files = {name for header in headers for name in _signal_files(header)}
    for path in entries:
        if path not in kinds:
            if path.is_dir() and not path.is_symlink():
                yield from recordings_in(path)
            continue
        annotates = path.stem in records and kinds[path] in (Format.UNKNOWN, Format.EMPTY)
        is_part = kinds[path] is not Format.WFDB and (annotates or path.name in signal_files)
        if not (is_part or NO_RECORDING.fullmatch(path.name)):
            yield path


def _kind(path: Path) -> Format | None:
    with suppress(OSError):
        return sniff(path)
    return None


def _signal_files(header: Path) -> list[str]:
    return re.findall(r"^[ \t]*([^#\s]+)", header.read_text("latin-1"), re.MULTILINE)[1:]


class Table:
    """Writes each row at once, so that a study which is stopped keeps what it has."""

    def __init__(self, target: TextIO) -> None:
        self._target = target
        self._writer = csv.DictWriter(target, COLUMNS, extrasaction="ignore", lineterminator="\n")
        self._writer.writeheader()

    def add(self, file: str, outcome: Result | str) -> None:
        row = {"error": outcome} if isinstance(outcome, str) else _values(outcome)
        self._writer.writerow({key: _cell(value) for key, value in (row | {"file": file}).items()})
        self._target.flush()


def _values(result: Result) -> dict[str, object]:
    low, high = result.beta_t_interval or (None, None)
    hrv = vars(result.hrv) if result.hrv else {}
    return (
        {name: getattr(result, name, None) for name in COLUMNS}
        | {f"hrv_{name}": value for name, value in hrv.items()}
        | {f"episodes_{kind}": count for kind, count in episode_counts(result).items()}
        | {
            "findings": "; ".join(finding.code for finding in result.findings),
            "notes": "; ".join(note.code for note in result.notes),
            "warnings": " ".join(result.warnings),
            "leads": "; ".join(result.leads),
            "leads_read": "; ".join(result.leads_read),
            "beta_t_low": low,
            "beta_t_high": high,
            "cycles": len(result.cycles),
            "atypical_cycles": sum(cycle.atypical for cycle in result.cycles),
        }
    )


def _cell(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    # A spreadsheet would run a file's or a lead's name that starts like a formula.
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[-=+@]", value) else value
