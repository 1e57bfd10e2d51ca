"""From a session's frames to the file that becomes its original."""

from dataclasses import dataclass

import numpy as np
from django.core.files.base import ContentFile
from django.utils.translation import gettext as _

import analysis
from analysis.formats import capture
from analysis.signals.arrays import Floats
from devices.protocol import Frame
from webapp.acquisition.live.models import LiveSession

# How long a stop may take to reach the agent over a working link.
STOP_DELAY_S = 2
ARTIFICIAL_DRIVERS = ("synthetic", "replay")


@dataclass(frozen=True)
class Assembled:
    # One row an instant. Those that the device lost are NaN.
    rows: Floats
    received: int
    ran_past_stop: bool

    @property
    def lost(self) -> int:
        return len(self.rows) - self.received


def assemble(session: LiveSession) -> Assembled:
    frames = [Frame.from_bytes(bytes(d)) for d in session.frames.values_list("data", flat=True)]
    stored = len(frames)
    if session.stopped_at and session.rate_hz:
        # An agent that was out of reach recorded on after the stop, when someone else may
        # have put the electrodes on.
        until_s = (session.stopped_at - session.started_at).total_seconds() + STOP_DELAY_S
        frames = [frame for frame in frames if frame.first_sample < until_s * session.rate_hz]
    length = frames[-1].next_sample if frames else 0
    rows = np.full((length, len(session.channels)), np.nan, np.float32)
    for frame in frames:
        rows[frame.first_sample : frame.next_sample] = frame.samples
    return Assembled(rows, sum(len(frame.samples) for frame in frames), len(frames) < stored)


def as_file(session: LiveSession, rows: Floats) -> "ContentFile[bytes]":
    assert session.rate_hz
    channels = tuple(
        analysis.Channel(samples=samples, rate_hz=session.rate_hz, **signal)
        for signal, samples in zip(session.channels, rows.T, strict=True)
    )
    warnings = []
    if session.driver in ARTIFICIAL_DRIVERS:
        warnings.append(_("The signal was simulated or replayed, not taken from electrodes."))
    if session.awaits_agent:
        warnings.append(_("The sampling rate is the recorder’s nominal one, and was not measured."))
    recording = analysis.Recording(
        channels, recorded_at=session.started_at, device=session.device, warnings=tuple(warnings)
    )
    return ContentFile(capture.encode(recording), name="live.capture")
