"""All that the page shows of a run, in the form that the recording page's charts take."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from analysis import Result
from analysis.signals.arrays import Floats
from analysis.signals.portrait import trajectory
from analysis.simulator.model import Simulation
from analysis.simulator.signal import DECIMALS


def describe(truth: Simulation, found: Result) -> dict[str, Any]:
    evidence, report = found.evidence, found.to_dict()
    mean = evidence.averaged
    z, dz = trajectory(evidence.signal, evidence.rate_hz)
    cycles = report.pop("cycles")
    for index, (start, stop) in enumerate(evidence.cycle_bounds.tolist()):
        own = slice(start, stop)
        cycles[index] |= {"index": index, "bounds": [start, stop], "z": z[own], "dz": dz[own]}
    outcome = {
        "truth": {
            "beta_t": truth.beta_t,
            "beats": len(truth.beat_kinds),
            "extrasystoles": truth.ectopic_beats,
            "stretches": [stretch._asdict() for stretch in truth.stretches],
        },
        "record": {
            **report,
            "rate_hz": evidence.rate_hz,
            "averaged": mean,
            "boundaries": evidence.boundaries,
            "t_slopes": evidence.t_slopes,
            "qrs_axis": evidence.qrs_axis,
        },
        "cycles": cycles,
        "samples": evidence.signal,
        "recorded": evidence.recorded,
    }
    # JSON has no NaN: a gap, or a value that cannot be measured, is null.
    return dict(json.loads(json.dumps(outcome, default=_plain), parse_constant=lambda _: None))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.floating):
        rounded: Floats = np.round(np.asarray(value, float), DECIMALS)
        return rounded.tolist()
    return asdict(value)
