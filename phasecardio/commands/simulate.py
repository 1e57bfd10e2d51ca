"""Make a synthetic ECG from a seed, analyse it, and set the result against the truth."""

import argparse
import io
import json
import sys
from dataclasses import replace
from pathlib import Path

import analysis
from analysis.simulator.controls import CONTROLS, GROUPS, Control
from analysis.simulator.presets import PRESETS
from analysis.simulator.signal import as_csv, generate
from phasecardio.commands.analyze import finite
from phasecardio.summary import summary


def main(arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console in a legacy code page has no β.
        sys.stdout.reconfigure(errors="replace")
    parser = _parser()
    chosen = parser.parse_args(arguments)
    given = {name: text for name in CONTROLS if (text := getattr(chosen, name)) is not None}
    try:
        changes = {name: CONTROLS[name].read(text) for name, text in given.items()}
    except analysis.InputError as error:
        parser.error(f"--{error}")
    truth = generate(PRESETS[chosen.preset] | changes)
    if chosen.output:
        try:
            # Never over a file that exists: it may be a real recording.
            with Path(chosen.output).open("xb") as file:
                file.write(as_csv(truth))
        except OSError as error:
            print(f"{chosen.output} was not written: {error.strerror}.", file=sys.stderr)
            return 1
    result = analysis.analyze(truth.recording)
    if chosen.json:
        beats = zip(truth.beat_times_s.tolist(), truth.beat_kinds, strict=True)
        known = {"beta_t": truth.beta_t, "beats": [{"time_s": s, "kind": k} for s, k in beats]}
        known["stretches"] = [stretch._asdict() for stretch in truth.stretches]
        print(json.dumps(finite(result.to_dict() | {"file": chosen.output, "truth": known})))
    else:
        print(summary(replace(result, file=chosen.output or "Synthetic ECG")))
        extra = truth.ectopic_beats
        print(f"  Truth: β_T {truth.beta_t:.2f}, {len(truth.beat_kinds)} beats, {extra} ectopic")
        for start_s, end_s, rhythm, _ in truth.stretches:
            if rhythm != "sinus":
                print(f"  Truth: {rhythm.replace('_', ' ')} from {start_s:g} to {end_s:g} s")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="phasecardio simulate",
        usage="%(prog)s [--preset NAME] [--CONTROL VALUE]... [--output FILE] [--json]",
        description=__doc__,
    )
    add = parser.add_argument
    add("--preset", choices=PRESETS, default="normal", metavar="NAME", help=", ".join(PRESETS))
    add("--output", metavar="FILE", help="save the signal as a new CSV file")
    add("--json", action="store_true", help="print the result and the truth as one line of JSON")
    for title, controls in GROUPS.items():
        group = parser.add_argument_group(title)
        for control in controls:
            metavar = "NAME" if control.names else "N"
            group.add_argument(
                f"--{control.name}", dest=control.name, metavar=metavar, help=_help(control)
            )
    return parser


def _help(control: Control) -> str:
    choices = ", ".join(control.names or map(str, control.choices))
    values = choices or f"{control.low:g} to {control.high:g}"
    unit = control.unit.replace("%", "%%")
    return f"{values} {unit}".strip() + f"; normally {control.write(control.default)}"
