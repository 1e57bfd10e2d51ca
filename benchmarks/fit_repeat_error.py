"""Fit β_T's error between recordings on ECG-ID, less the people who are set aside."""

import argparse
import json
import textwrap
from math import log, sqrt
from pathlib import Path

import numpy as np

from analysis.measurement.repeat_error import FIT_PATH, without_repeat_error
from analysis.result import Result
from benchmarks.datasets import is_set_aside
from benchmarks.repeatability import same_day_pairs

COVERED_PERCENT = 95


def needed_error(first: Result, second: Result) -> float:
    """Return the least error with which the two intervals, in quadrature, span the difference."""
    noise = [without_repeat_error(each.beta_t, each.beta_t_interval) for each in (first, second)]
    explained = sum((log(high / low) / 2) ** 2 for low, high in noise)
    return sqrt(max(log(first.beta_t / second.beta_t) ** 2 - explained, 0) / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds ecgid")
    pairs = [
        pair
        for pair in same_day_pairs(parser.parse_args().data / "ecgid")
        if not is_set_aside(pair.person) and pair.first.beta_t and pair.second.beta_t
    ]
    needed = [needed_error(pair.first, pair.second) for pair in pairs]
    records = sorted({f"{pair.person}/{name}" for pair in pairs for name in pair.records})
    listed = textwrap.indent(textwrap.fill(json.dumps(records)[1:-1], 96), "    ")
    FIT_PATH.write_text(
        "# Written by `python -m benchmarks.fit_repeat_error`.\n"
        f"# Fitted on {len(pairs)} same-day pairs of {len({pair.person for pair in pairs})} people "
        "in ECG-ID (Lugovaya, thesis, LETI, 2005).\n"
        f"error = {np.percentile(needed, COVERED_PERCENT):.3f}\n"
        f"records = [\n{listed}\n]\n",
        encoding="utf-8",
    )


if __name__ == "__main__":
    main()
