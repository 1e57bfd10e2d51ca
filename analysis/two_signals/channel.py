"""Which channel is the pulse wave."""

import re

from analysis.recording import Channel, Recording
from analysis.signals.leads import PULSE_WAVE

# Oximeters also write a channel "Pulse" that holds the rate, and indices of quality.
_NUMBER = re.compile(r"rate|bpm|/min|%|index|quality|частота|уд/", re.IGNORECASE)


def is_pulse_wave(name: str, unit: str) -> bool:
    return bool(PULSE_WAVE.search(name)) and not _NUMBER.search(f"{name} {unit}")


def pulse_channel(recording: Recording) -> Channel | None:
    """Return the pulse wave; of several, the first of those sampled fastest."""
    waves = [each for each in recording.channels if is_pulse_wave(each.name, each.unit)]
    return max(waves, key=lambda channel: channel.rate_hz, default=None)
