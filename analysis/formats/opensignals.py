"""Read the text that OpenSignals saves from a BITalino or a biosignalsplux."""

import json
import math
import re
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from analysis.formats import filters, limits
from analysis.formats.counter import with_gaps
from analysis.formats.given import Given
from analysis.formats.table.cells import read_cells
from analysis.formats.table.dialect import dialect_of
from analysis.formats.table.headings import Heading, Role
from analysis.formats.table.layout import SPARE, Layout, head_of
from analysis.recording import Channel, InputError, Recording
from analysis.signals.arrays import Floats

# The converter's range in mV at the electrodes: its supply over the ECG sensor's gain.
_BITALINO_MV, _PLUX_MV = 3300 / 1100, 3000 / 1019
RANGES_MV = {
    "bitalino": _BITALINO_MV,
    "bitalino_rev": _BITALINO_MV,
    "biosignalsplux": _PLUX_MV,
    "channeller": _PLUX_MV,
}
# The sample counter has 4 bits on a BITalino, and 16 otherwise.
BITALINO_MODULUS, PLUX_MODULUS = 2**4, 2**16
# Single precision holds no wider count exactly.
MAX_BITS = 24


@dataclass(frozen=True)
class Input:
    label: str
    sensor: str
    device: str
    bits: int
    # OpenSignals has already turned the counts into the sensor's unit.
    converted: bool

    @property
    def is_ecg(self) -> bool:
        return self.sensor.upper().startswith("ECG")


def read(path: Path, given: Given) -> Recording:
    encoding, lines = head_of(path)
    try:
        start = next(n for n, line in enumerate(lines) if "EndOfHeader" in line) + 1
        described = json.loads(next(line for line in lines[:start] if "{" in line).lstrip("# "))
        # Several devices stand side by side in each row.
        devices = sorted(described.values(), key=lambda device: device.get("position", 0))
        (stated_hz,) = {float(device["sampling rate"]) for device in devices}
        columns = [column for device in devices for column in _columns(device)]
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"The OpenSignals header of {path.name} is damaged.") from error
    inputs = [column for column in columns if column]
    rows = [line for line in lines[start:] if line.strip()]
    if not (inputs and rows) or columns[0]:
        raise InputError(f"{path.name} is an OpenSignals file with no samples in it.")
    dialect = dialect_of(rows)
    if max(len(dialect.split(row)) for row in rows) < len(columns):
        raise InputError(f"The rows of {path.name} have fewer columns than its header names.")
    headings = (
        Heading("nSeq", Role.COUNTER),
        *(Heading(c.label, Role.SIGNAL) if c else SPARE for c in columns[1:]),
    )
    rate_hz = given.rate(stated_hz if 0 < stated_hz < math.inf else None)
    cells = read_cells(path, Layout.plain(encoding, dialect, start, headings, rows), given)
    counter, *signals = cells.filled()
    limits.check(len(counter), len(inputs), rate_hz)
    device = inputs[0].device
    is_short = device.startswith("bitalino") and not (counter > BITALINO_MODULUS - 1).any()
    modulus = BITALINO_MODULUS if is_short else PLUX_MODULUS
    timed = zip(inputs, with_gaps(signals, counter, modulus, rate_hz, given), strict=True)
    # The ECG comes first, so that it is analysed rather than an input of no stated kind.
    channels = tuple(
        _channel(source, samples, rate_hz, given)
        for source, samples in sorted(timed, key=lambda pair: not pair[0].is_ecg)
    )
    return Recording(
        channels,
        format="OpenSignals",
        recorded_at=_start(devices[0]),
        device="BITalino" if device.startswith("bitalino") else device,
        warnings=given.warnings,
    )


def _columns(device: dict[str, Any]) -> list[Input | None]:
    """Return a device's columns: the counter and the digital lines as None, then its inputs."""
    labels, converted = device["label"], bool(device.get("convertedValues"))
    # Some devices list the resolution of every column, and some that of the inputs alone.
    resolutions = device["resolution"]
    bits = resolutions[-len(labels) :] if isinstance(resolutions, list) else [resolutions]
    bits = bits * len(labels) if len(bits) == 1 else bits
    inputs = [
        Input(str(label), str(sensor), str(device["device"]), int(width), converted)
        for label, sensor, width in zip(labels, device["sensor"], bits, strict=True)
    ]
    return [*[None] * (len(device["column"]) - len(inputs)), *inputs]


def _channel(source: Input, samples: Floats, rate_hz: float, given: Given) -> Channel:
    if not source.is_ecg:
        if re.match("RAW|CUSTOM", source.sensor, re.IGNORECASE):
            return given.channel(source.label, samples, rate_hz, "")
        # A unit that is neither mV nor counts keeps another sensor from passing for a lead.
        return Channel(f"{source.label} {source.sensor}", samples, rate_hz, "a.u.")
    channel = _ecg(source, samples, rate_hz, given)
    return replace(channel, high_pass_hz=filters.PLUX_HZ if source.device in RANGES_MV else None)


def _ecg(source: Input, samples: Floats, rate_hz: float, given: Given) -> Channel:
    if source.converted:
        return given.channel(source.label, samples, rate_hz, "mV")
    if source.device not in RANGES_MV or not 0 < source.bits <= MAX_BITS:
        given.warn("The gain of this device is not known, so amplitudes are not measured.")
        return given.channel(source.label, samples, rate_hz, "counts")
    millivolts = (samples / 2**source.bits - 0.5) * RANGES_MV[source.device]
    return given.channel(source.label, millivolts, rate_hz, "mV")


def _start(device: dict[str, Any]) -> datetime | None:
    moment = f"{device.get('date')} {device.get('time')}".partition(".")[0]
    try:
        return datetime.strptime(moment, "%Y-%m-%d %H:%M:%S")
    except ValueError:
        return None
