"""What the ECG leads, as recorded, add to an Observation."""

from datetime import timedelta

import numpy as np
from django.utils.translation import gettext as _

from analysis import Channel
from analysis.export import scale
from analysis.signals.leads import may_be_ecg, standard_lead
from webapp.ecg.recordings.models import Recording, Result
from webapp.ecg.recordings.originals import read_stored
from webapp.exchange.exports.fhir import codes
from webapp.exchange.exports.fhir.codes import Json

# A FHIR string holds 1 MB, and a sample of 24 bits takes up to nine characters.
MOST_SAMPLES = 100_000
BITS = 24


def waveform(recording: Recording, result: Result) -> Json:
    channels = read_stored(recording).channels
    leads = [each for each in channels if may_be_ecg(each) or each.name == result.lead]
    whole_s = max(lead.duration_s for lead in leads)
    length_s = min(whole_s, MOST_SAMPLES / max(lead.rate_hz for lead in leads))
    start_s = min(_measured_from_s(result), whole_s - length_s)
    start = recording.recorded_at + timedelta(seconds=start_s)
    part = _("Only %(length).0f s of the recording's %(whole).0f s, from second %(start).0f on.")
    part %= {"length": length_s, "whole": whole_s, "start": start_s}
    return {
        "category": [codes.PROCEDURE],
        "code": codes.potential(),
        "effectiveDateTime": None,
        "effectivePeriod": {"start": start, "end": start + timedelta(seconds=length_s)},
        "note": [{"text": part}] if length_s < whole_s else [],
        "component": [
            _component(lead, start_s, length_s) for lead in leads if lead.duration_s > start_s
        ],
    }


def _measured_from_s(result: Result) -> float:
    window = result.report["window"]
    return 0.0 if window is None else float(result.report["windows"][window]["start_s"])


def _component(channel: Channel, start_s: float, length_s: float) -> Json:
    samples = channel.samples[round(start_s * channel.rate_hz) :]
    samples = samples[: round(length_s * channel.rate_hz)]
    fitted = scale.fit(samples, BITS)
    counts = fitted.counts(samples, missing=0).astype(str)
    zero = -fitted.baseline * fitted.step
    # MLII is taken on the chest, and is not lead II.
    lead = None if "ml" in channel.name.casefold() else standard_lead(channel.name)
    return {
        "code": codes.potential(lead, channel.name),
        "valueSampledData": {
            "origin": codes.quantity(zero, "mV")
            if channel.calibrated
            else {"value": zero, "unit": channel.unit},
            "period": 1000 / channel.rate_hz,
            "factor": fitted.step,
            "dimensions": 1,
            # E is FHIR's mark for a sample that could not be taken.
            "data": " ".join(np.where(np.isfinite(samples), counts, "E").tolist()),
        },
    }
