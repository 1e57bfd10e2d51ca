"""The worker's part."""

from typing import Any

import numpy as np

from analysis.many_leads.stretch import analyze_stretch
from analysis.result import Result
from analysis.signals.arrays import Floats
from webapp.core.jobs.running import Progress
from webapp.ecg.recordings.originals import read_stored
from webapp.ecg.recordings.sparklines import portrait_outline
from webapp.ecg.studies import unsuitable_signal
from webapp.ecg.studies.models import Study


def compute(study: Study, progress: Progress) -> tuple[dict[str, Any], dict[str, Floats]]:
    assert study.recording is not None
    signals = read_stored(study.recording)
    with unsuitable_signal.as_refusal():
        found = analyze_stretch(signals, progress=progress, **study.parameters)
    summary = {
        "rate_hz": found.rate_hz,
        "calibrated": found.stored[0].calibrated,
        "leads": [
            *(_lead(lead, is_derived=False) for lead in found.stored),
            *(_lead(lead, is_derived=True) for lead in found.derived),
        ],
        "left_out": found.left_out,
        "percents": (100 * found.spatial.energy_shares).tolist(),
    }
    curves = {name: curve.astype(np.float32) for name, curve in found.curves.items()}
    return summary, {"signals": found.signals, **curves}


def _lead(result: Result, is_derived: bool) -> dict[str, Any]:
    mean = result.evidence.averaged
    return {
        "name": result.lead,
        "is_derived": is_derived,
        "beta_t": result.beta_t,
        "interval": result.beta_t_interval,
        "reason": result.beta_t_reason,
        "t_wave": result.t_wave,
        "outline": portrait_outline(mean.z, mean.dz) if mean else "",
    }
