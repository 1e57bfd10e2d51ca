"""Which channels, and which seconds, go into one decomposition."""

import math
from dataclasses import replace

from analysis.recording import Channel, Recording
from analysis.signals.leads import may_be_ecg, standard_lead

# The heart's axis moves with posture, so a long recording gets a basis for each such stretch.
STRETCH_S = 120
# A shorter remainder joins the stretch before it.
SHORTEST_STRETCH_S = 10
# The paper's depth: 20 samples at 250 Hz.
DEPTH_MS = 80


def has_many_leads(recording: Recording) -> bool:
    return sum(map(may_be_ecg, recording.channels)) > 1


def stretch_at(time_s: float, duration_s: float) -> tuple[float, float]:
    """Return the start and end of the stretch that holds this time."""
    last = max(0, math.floor((duration_s - SHORTEST_STRETCH_S) / STRETCH_S))
    number = min(int(time_s // STRETCH_S), last)
    return number * STRETCH_S, duration_s if number == last else (number + 1) * STRETCH_S


def cut(channel: Channel, start_s: float, end_s: float) -> Channel:
    """Return this part of the channel, under its standard name if it has one."""
    samples = channel.samples[round(start_s * channel.rate_hz) : round(end_s * channel.rate_hz)]
    return replace(channel, name=standard_lead(channel.name) or channel.name, samples=samples)
