"""Analyse ECG files, or every recording in a folder. The format is told from the content."""

import argparse
import io
import json
import math
import sys
import traceback
from collections import Counter
from contextlib import ExitStack
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

import analysis
from analysis import InputError, Options, Recording, Result, Thresholds
from analysis.formats import UNITS
from analysis.formats.given import NO_UNIT
from analysis.options import Condition, Detector, Policy, Sex
from phasecardio.study import Table, recordings_in
from phasecardio.summary import summary

FLAGS = {
    "rate": "--rate HZ",
    "unit": f"--unit {'|'.join(UNITS)}",
    "lead": "--lead NAME",
    "column": "--column NAME",
}
THRESHOLDS = [field.name for field in fields(Thresholds)]


def main(arguments: list[str]) -> int:
    parser = _parser()
    chosen = parser.parse_intermixed_args(arguments)
    if chosen.json and chosen.csv == "-":
        parser.error("argument --csv: with --json, the table needs a file of its own")
    try:
        options = Options(
            lead=chosen.lead,
            condition=chosen.condition,
            detector=chosen.detector,
            thresholds=Thresholds(**dict(chosen.threshold)),
            policy=chosen.policy,
            high_pass_hz=chosen.high_pass,
            age_years=chosen.age,
            sex=chosen.sex,
        )
    except InputError as error:
        parser.error(str(error))
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console in a legacy code page has no β.
        sys.stdout.reconfigure(errors="replace")
    with ExitStack() as stack:
        table = Table(sys.stdout) if chosen.csv == "-" else None
        # Listed first, so that a table written into the folder is not taken for a recording.
        files = [file for name in chosen.files for file in _files(name)]
        if chosen.csv and not table:
            try:
                # The byte-order mark tells Excel that the text is UTF-8.
                target = stack.enter_context(
                    Path(chosen.csv).open("x", encoding="utf-8-sig", errors="replace")
                )
            except OSError as error:
                parser.error(f"argument --csv: {chosen.csv}: {error.strerror}")
            table = Table(target)
        return _run(files, chosen, options, table)


def _files(name: str) -> list[str]:
    """A folder with no recording stands for itself, and so gets its error."""
    found = recordings_in(Path(name)) if Path(name).is_dir() else ()
    return [str(path) for path in found] or [name]


def _run(
    files: list[str], chosen: argparse.Namespace, options: Options, table: Table | None
) -> int:
    is_study = table is not None or files != chosen.files
    shows_progress = is_study or (len(files) > 1 and sys.stderr.isatty())
    counts: Counter[str] = Counter()
    for number, file in enumerate(files, 1):
        if shows_progress:
            print(f"[{number}/{len(files)}] {file}", file=sys.stderr, flush=True)
        outcome = _outcome(file, chosen, options)
        counts["not read" if isinstance(outcome, str) else outcome.verdict] += 1
        if table:
            table.add(file, outcome)
        if chosen.json:
            line = {"error": outcome} if isinstance(outcome, str) else outcome.to_dict()
            print(json.dumps(finite({"file": file} | line), allow_nan=False), flush=True)
        elif isinstance(outcome, str):
            print(f"{file}: {outcome}", file=sys.stderr)
        elif not table:
            print(summary(outcome), flush=True)
    if shows_progress:
        tally = ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())
        print(f"Done: {tally}.", file=sys.stderr)
    return 1 if counts["not read"] else 0


def _read(file: str, chosen: argparse.Namespace) -> Recording:
    read = partial(analysis.read, file, rate_hz=chosen.rate, unit=chosen.unit)
    try:
        return read(column=chosen.column)
    except InputError as error:
        if error.needs != "column" or chosen.column or not chosen.lead:
            raise
    # Whoever names a lead has said which column is the ECG.
    return read(column=chosen.lead)


def _naming_flags(recording: Recording) -> Recording:
    """The library's sentences are shown on pages too, so only the command adds its flags."""
    advised = {NO_UNIT: f"{NO_UNIT} Use {FLAGS['unit']}."}
    return replace(recording, warnings=tuple(advised.get(w, w) for w in recording.warnings))


def _outcome(file: str, chosen: argparse.Namespace, options: Options) -> Result | str:
    """Return the result, or why there is none."""
    if Path(file).is_dir() and not Path(f"{file}.hea").is_file():
        return "The folder holds no recordings, or cannot be opened."
    try:
        return analysis.analyze(_naming_flags(_read(file, chosen)), options)
    except InputError as error:
        return f"{error} Use {FLAGS[error.needs]}." if error.needs else str(error)
    except Exception as error:
        # A fault of ours on one file must not cost the results of the others.
        traceback.print_exc()
        return f"The analysis failed with an internal error ({type(error).__name__})."


def finite(value: Any) -> Any:
    """JSON has no NaN: a value that cannot be measured is null."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="phasecardio analyze", description=__doc__)
    add, default = parser.add_argument, Options()
    add("files", nargs="+", metavar="FILE", help="a recording, or a folder of them")
    add("--json", action="store_true", help="print one line of JSON for each file")
    add("--csv", metavar="TABLE", help="write a row for each file to a new CSV file, or to -")
    add("--lead", metavar="NAME", help="read this lead alone; default: every usable ECG lead")
    add("--rate", type=_rate, metavar="HZ", help="the sampling rate, if the file states none")
    add("--unit", choices=UNITS, help="the unit of the samples, if the file states none")
    add("--column", metavar="NAME", help="the ECG's column in a table, by its heading or number")
    add("--condition", choices=get_args(Condition), default=default.condition)
    add("--high-pass", type=_number, metavar="HZ", help="the recorder's own filter; 0 for none")
    add("--policy", choices=get_args(Policy), default=default.policy, help="how much β_T weighs")
    add("--age", type=_number, metavar="YEARS", help="default: as the file says")
    add("--sex", choices=get_args(Sex), help="default: as the file says")
    add("--detector", choices=get_args(Detector), default=default.detector)
    add(
        "--threshold",
        type=_threshold,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=f"change a limit; may be repeated. Names: {', '.join(THRESHOLDS)}",
    )
    return parser


def _number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number")


def _rate(text: str) -> float:
    if (rate_hz := _number(text)) <= 0:
        raise argparse.ArgumentTypeError("must be above zero")
    return rate_hz


def _threshold(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    if name not in THRESHOLDS:
        raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(THRESHOLDS)}")
    return name, _number(value)
