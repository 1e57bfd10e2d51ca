"""Synthetic uploads of several leads, and stored results that the simulator cannot give."""

from dataclasses import replace

from django.core.files.uploadedfile import SimpleUploadedFile

from analysis import Recording
from analysis.formats import capture
from analysis.many_leads.synthetic import eight_leads
from analysis.simulator.model import Model
from webapp.ecg.recordings.models import Result

MACHINE = {
    "statements": ["Sinus rhythm", "*** <b>ACUTE MI</b> ***"],
    "is_acute": True,
    "measurements": {"qt_ms": 517, "qrs_axis_deg": -14},
}
CLASS_SCORES = {"infarction": 0.91, "st_t": 0.42, "conduction": 0.03, "hypertrophy": 0.14}


def synthetic_leads(lesion=None, **model):
    """Return the channels of I, II and V1 to V6, by name."""
    recording = eight_leads(Model(**{"duration_s": 10} | model), lesion=lesion)
    return {channel.name: channel for channel in recording.channels}


def without_signal(channels, name):
    return channels | {name: replace(channels[name], samples=0 * channels[name].samples)}


def as_upload(channels, only=None):
    chosen = tuple(channels[name] for name in only or channels)
    return SimpleUploadedFile("leads", capture.encode(Recording(chosen)))


def add_to_report(recording, **keys):
    result = recording.result
    result.report |= keys
    Result.objects.filter(pk=result.pk).update(report=result.report)


def make_old(recording):
    """Take from its result what algorithm 1.0 did not store."""
    result = recording.result
    for key in ("lead_values", "axes_deg", "class_scores", "machine", "leads_read"):
        del result.report[key]
    for key in ("leads", "global_boundaries"):
        del result.report["evidence"][key]
    result.report["algorithm_version"] = "1.0"
    old = {"report": result.report, "algorithm_version": "1.0", "leads": ""}
    Result.objects.filter(pk=result.pk).update(**old)
    recording.refresh_from_db()
