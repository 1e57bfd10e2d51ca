"""Measure the figures of docs/validation.md and docs/performance.md, against their targets."""

import argparse
import warnings
from importlib import import_module
from pathlib import Path

from benchmarks.table import HEADER

PARTS = (
    "beats",
    "cleaning",
    "symmetry",
    "intervals",
    "screening",
    "twelve_leads",
    "fibrillation",
    "beat_kinds",
    "ventricular",
    "block",
    "score",
    "high_pass",
    "norm",
    "suggestion",
    "repeatability",
    "two_signals",
    "many_leads",
    "classifier",
    "speed",
    "reading",
    "live",
    "pages",
    "roster",
    "soak",
    "throughput",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds mitdb, nstdb and the rest")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder; `python -m benchmarks.fetch` fills one")
    warnings.filterwarnings("ignore", module="neurokit2")
    missed = 0
    for part in arguments.only:
        print(f"\n## {part}\n\n{HEADER}")
        for row in import_module(f"benchmarks.{part}").run(arguments.data):
            print(row, flush=True)
            missed += row.met is not None and not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
