"""The study "two_signals", as a worker computes it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import analysis
from analysis import two_signals
from analysis.signals.leads import candidate_leads
from webapp.ecg.recordings import edits
from webapp.ecg.recordings.originals import read_stored
from webapp.ecg.studies import unsuitable_signal
from webapp.ecg.studies.models import Study

KIND = "two_signals"


def is_due(layout: analysis.Recording) -> bool:
    return two_signals.pulse_channel(layout) is not None


def _corrected(
    signals: analysis.Recording, lead: str | None, made: analysis.Corrections
) -> analysis.Recording:
    """Put the lead first, flipped if it was, and with a gap for each stretch that was left out."""
    ecg = next(candidate_leads(signals, lead))
    samples = np.array(ecg.samples, float) * (-1 if made.flip else 1)
    for start_s, end_s in made.left_out_s:
        samples[round(start_s * ecg.rate_hz) : round(end_s * ecg.rate_hz)] = np.nan
    others = (channel for channel in signals.channels if channel is not ecg)
    return replace(signals, channels=(replace(ecg, samples=samples), *others))


def compute(
    study: Study, progress: Callable[[float], None]
) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    recording = study.recording
    assert recording
    assert recording.job
    signals = read_stored(recording)
    progress(0.3)
    with unsuitable_signal.as_refusal():
        lead = study.parameters.get("lead") or recording.job.lead or None
        if study.parameters:
            signals = _corrected(signals, lead, edits.from_json(study.parameters))
        found = two_signals.portrait(signals, lead)
    errors = two_signals.reconstruction_errors(found.outline, len(found.outline))
    summary = {
        "lead": found.lead,
        "pulse_name": found.pulse_name,
        "start_s": found.start_s,
        "end_s": found.start_s + len(found.ecg) / found.rate_hz,
        "rate_hz": found.rate_hz,
        "beats": len(found.kept),
        "kept": int(found.kept.sum()),
        "elbow": two_signals.elbow(errors),
    }
    arrays: dict[str, NDArray[Any]] = {
        "outline": found.outline,
        "errors": errors,
        "ecg": found.ecg.astype(np.float32),
        "pulse": found.pulse.astype(np.float32),
        "bounds": found.bounds,
        "kept": found.kept,
    }
    return summary, arrays
