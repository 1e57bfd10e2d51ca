"""Read a Philips Sierra ECG document, versions 1.03 and 1.04.

Only the LZW decoder of sierraecg is used. Its reader trusts the sizes in the file, so that a
damaged one can make it loop for ever, and fails on leads that are not compressed.
"""

import base64
import struct
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from sierraecg.lzw import LzwDecoder

from analysis.formats import filters, identity, limits, markup, stored
from analysis.formats.given import Given
from analysis.formats.machine import sierra as machine
from analysis.formats.markup import attribute, number, text
from analysis.recording import InputError, Person, Recording
from analysis.signals.arrays import Floats, Indices
from analysis.signals.leads import STANDARD_LEADS

# Each lead's XLI chunk opens with its size, a version, and its first second difference, negated.
_CHUNK = struct.Struct("<I2xh")
XLI_CODE_BITS = 10
XLI_BIAS = 64
# Twice the true size: this allows for a wrong header, and stops a decompression bomb.
MAX_BYTES_PER_SAMPLE = 4
# The machine ends each lead with a square pulse, set in a flat line, within this time.
CALIBRATION_S = 1.0
MIN_PULSE_S = 0.1


def read(path: Path, given: Given) -> Recording:
    root = markup.load(path)
    waves = root.find(".//parsedwaveforms")
    if waves is None:
        raise InputError(f"{path.name} holds a report but no waveforms.")

    def stated(name: str, *tags: str) -> str:
        found = (text(root, f".//signalcharacteristics/{tag}") for tag in tags)
        return waves.get(name) or next(filter(None, found), "")

    rate_hz = number(stated("samplespersecond", "samplingrate"), "sampling rate")
    step_uv = number(stated("resolution", "resolution", "signalresolution"), "amplitude scale")
    zero = number(stated("signaloffset", "signaloffset") or "0", "amplitude origin")
    count = int(stated("numberofleads", "numberchannelsallocated"))
    length = round(number(waves.get("durationperchannel", ""), "duration") * rate_hz / 1000)
    limits.check(length, count, rate_hz)
    limits.check_coded(length * count)
    names = waves.get("leadlabels", "").split()
    if not names and stated("acquisitiontype", "acquisitiontype") in ("STD-12", "10-WIRE"):
        names = list(STANDARD_LEADS)
    names = [*names, *(f"ch{n + 1}" for n in range(len(names), count))][:count]
    leads = _leads(waves, names, length, given)
    if stated("signalsigned", "signalsigned").lower() == "false":
        leads = [lead.astype(np.uint16) for lead in leads]
    valid = int(text(root, ".//signalcharacteristics/numberchannelsvalid") or count)
    signals = [stored.scaled(lead, step_uv, -zero * step_uv) for lead in leads[:valid]]
    _blank_calibration(signals, rate_hz)
    channels = tuple(
        given.channel(name, samples, given.rate(rate_hz), "uV")
        for name, samples in zip(names, signals, strict=False)
    )
    written = " ".join(attribute(root, "dataacquisition", part) for part in ("date", "time"))
    recorded_at = identity.start(given, written, "%Y-%m-%d %H:%M:%S", "%Y-%m-%d")
    # Not the report's bandwidth: that filters the printout, and not the stored samples.
    band = stated("hipass", "hipass", "signalbandwidth")
    return Recording(
        filters.declared(channels, filters.frequency_hz(band.partition("-")[0])),
        format="Philips Sierra",
        recorded_at=recorded_at,
        device=identity.device(text(root, "dataacquisition/machine")),
        machine=machine.read(root, given),
        warnings=given.warnings,
        person=_person(root),
    )


def _leads(waves: Element, names: list[str], length: int, given: Given) -> list[Indices]:
    encoding = waves.get("dataencoding", "").lower()
    method = (waves.get("compression") or waves.get("compressmethod") or "").lower()
    if waves.get("compressflag", "").lower() == "false" or method in ("none", "uncompressed"):
        method = ""
    if (encoding, method) not in (("base64", "xli"), ("base64", ""), ("plain", "")):
        raise InputError(
            "The waveforms are in an encoding that Phasecardio does not read. "
            "Export them with XLI compression, or with none."
        )
    if method:
        return _decompressed(base64.b64decode(waves.text or ""), names, length, given)
    counts: Indices
    if encoding == "plain":
        counts = np.fromstring(waves.text or "", np.int32, sep=" ")
    else:
        counts = np.frombuffer(base64.b64decode(waves.text or ""), "<i2")
    if len(counts) != length * len(names):
        # The leads lie end to end, so a wrong length would mix them.
        raise InputError("The waveforms' length is not the one that the file announces.")
    return list(counts.reshape(len(names), length))


def _decompressed(content: bytes, names: list[str], length: int, given: Given) -> list[Indices]:
    leads: list[Indices] = []
    position, max_bytes = 0, MAX_BYTES_PER_SAMPLE * length
    for name in names:
        size, first = _CHUNK.unpack_from(content, position)
        position += _CHUNK.size + size
        decoder = LzwDecoder(content[position - size : position], bits=XLI_CODE_BITS)
        plain = np.fromiter(islice(iter(decoder.read, -1), max_bytes), np.uint8)
        if position > len(content) or len(plain) == max_bytes:
            raise InputError(f"The compressed samples of lead {name} are damaged or cut short.")
        # All the high bytes come first, then all the low ones.
        high, low = np.pad(plain, (0, len(plain) % 2)).reshape(2, -1).astype(np.int32)
        words = high << 8 | low
        stored.compare_length(given, len(words), length)
        differences = np.r_[words[:2], -first, XLI_BIAS - words[2:-1]]
        leads.append(stored.from_differences(differences, 2).astype(np.int32))
    if tuple(names[:6]) == STANDARD_LEADS[:6]:
        # These four are stored as what is left after predicting them from I and II.
        one, two = leads[:2]
        leads[2] = two - one - leads[2]
        leads[3] = -leads[3] - (one + two) // 2
        leads[4] = (one - leads[2]) // 2 - leads[4]
        leads[5] = (two + leads[2]) // 2 - leads[5]
    return leads


def _blank_calibration(signals: list[Floats], rate_hz: float) -> None:
    """Make the closing pulse a gap, so that it is never taken for a beat."""
    starts = [_calibration_start(samples, rate_hz) for samples in signals]
    if found := [start for start in starts if start is not None]:
        for samples in signals:
            samples[max(found) :] = np.nan


def _calibration_start(samples: Floats, rate_hz: float) -> int | None:
    edges = np.flatnonzero(np.diff(samples))[-3:] + 1
    if len(edges) < 3:
        return None
    flat, rise, fall = (int(edge) for edge in edges)
    square = samples[flat] == samples[fall] < samples[rise] and fall - rise >= MIN_PULSE_S * rate_hz
    return flat if square and len(samples) - flat <= CALIBRATION_S * rate_hz else None


def _person(root: Element) -> Person | None:
    general = "patient/generalpatientdata"
    units = ("years", "months", "weeks", "days", "hours")
    ages = (identity.age(text(root, f"{general}/age/{unit}"), unit) for unit in units)
    return identity.person(
        text(root, f"{general}/patientid"),
        text(root, f"{general}/name/lastname"),
        text(root, f"{general}/name/firstname"),
        identity.day(text(root, f"{general}/age/dateofbirth"), "%Y-%m-%d"),
        text(root, f"{general}/sex"),
        next(filter(None, ages), None),
    )
