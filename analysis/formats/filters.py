"""The high-pass filters that files state, and those that recorders are known to have."""

import math
import re
from dataclasses import replace

from analysis.recording import Channel

# The lower edges of the makers' stated bands. docs/recorders.md says how sure each is.
AD8232_HZ = 0.5
ALIVECOR_HZ = 0.5
PLUX_HZ = 0.5
POLAR_H10_HZ = 0.7

_UNKNOWN_MAKE = "of unknown make"
_NONLINEAR = re.compile(f"enhanced|{_UNKNOWN_MAKE}", re.IGNORECASE)
_HIGH_PASS = re.compile(
    r"\b(?:HPF?|high[- ]?pass)\s*[:=]?\s*(\d*[.,]?\d+)\s*(s(?:ec)?\b)?", re.IGNORECASE
)


def frequency_hz(written: object, step_hz: float = 1.0) -> float | None:
    """Return None for what is no frequency: a faulty field must not cost the recording."""
    try:
        value = float(str(written).replace(",", ".")) * step_hz
    except ValueError:
        return None
    return round(value, 4) if 0 < value < math.inf else None


def declared(channels: tuple[Channel, ...], high_pass_hz: float | None) -> tuple[Channel, ...]:
    return tuple(replace(channel, high_pass_hz=high_pass_hz) for channel in channels)


def with_prefiltering(channel: Channel, field: str) -> Channel:
    """Read EDF's "HP:0.5Hz LP:40Hz". Some writers give a time constant, as in "HP:0.3s"."""
    found = _HIGH_PASS.search(field)
    hz = frequency_hz(found[1]) if found else None
    if found and hz and found[2]:
        hz = frequency_hz(1 / (2 * math.pi * hz))
    if _NONLINEAR.search(field):
        return replace(channel, high_pass_hz=hz or ALIVECOR_HZ, has_unknown_filter=True)
    return replace(channel, high_pass_hz=hz)


def prefiltering(channel: Channel) -> str:
    """Return the field that `with_prefiltering` reads back."""
    if not channel.high_pass_hz:
        return ""
    field = f"HP:{channel.high_pass_hz:g}Hz"
    return f"{field} {_UNKNOWN_MAKE}" if channel.has_unknown_filter else field
