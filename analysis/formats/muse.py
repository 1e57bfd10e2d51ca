"""Read a GE MUSE RestingECG export."""

import base64
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from analysis.formats import filters, identity, limits, markup, stored
from analysis.formats.given import Given
from analysis.formats.machine import muse as machine
from analysis.formats.markup import number, text
from analysis.recording import Channel, InputError, Recording
from analysis.signals.leads import standard_lead

_DATES = ("%m-%d-%Y", "%Y-%m-%d")
_STARTS = tuple(f"{day}{time}" for day in _DATES for time in (" %H:%M:%S", " %H:%M", ""))
_SAMPLE_TYPES = {"1": "i1", "2": "<i2", "4": "<i4"}
# GE's highest setting runs both ways in time, and leaves the ST segment where it is.
ZERO_PHASE_HZ = 0.56


def read(path: Path, given: Given) -> Recording:
    root = markup.load(path)
    rhythm = next(
        (each for each in root.iter("Waveform") if text(each, "WaveformType").lower() == "rhythm"),
        None,
    )
    if rhythm is None:
        raise InputError(
            f"{path.name} holds no rhythm strip. Export it from MUSE again, with its waveforms."
        )
    base = number(text(rhythm, "SampleBase"), "sampling rate")
    rate_hz = base * 10 ** number(text(rhythm, "SampleExponent") or "0", "sampling rate")
    leads = rhythm.findall("LeadData")
    channels = tuple(_channel(lead, len(leads), rate_hz, given) for lead in leads)
    announced = text(rhythm, "NumberofLeads")
    if announced.isdecimal() and int(announced) > len(leads):
        given.warn(f"The file holds {len(leads)} of the {announced} leads that it announces.")
    written = [text(root, f".//TestDemographics/Acquisition{part}") for part in ("Date", "Time")]
    recorded_at = identity.start(given, " ".join(written), *_STARTS)
    high_pass_hz = filters.frequency_hz(text(rhythm, "HighPassFilter"), step_hz=0.01)
    return Recording(
        filters.declared(channels, None if high_pass_hz == ZERO_PHASE_HZ else high_pass_hz),
        format="GE MUSE",
        recorded_at=recorded_at,
        device=identity.device(text(root, ".//TestDemographics/AcquisitionDevice")),
        machine=machine.read(root, given),
        warnings=given.warnings,
        person=identity.person(
            text(root, ".//PatientDemographics/PatientID"),
            text(root, ".//PatientDemographics/PatientLastName"),
            text(root, ".//PatientDemographics/PatientFirstName"),
            identity.day(text(root, ".//PatientDemographics/DateofBirth"), *_DATES),
            text(root, ".//PatientDemographics/Gender"),
            identity.age(
                text(root, ".//PatientDemographics/PatientAge"),
                text(root, ".//PatientDemographics/AgeUnits"),
            ),
        ),
    )


def _channel(lead: Element, leads: int, rate_hz: float, given: Given) -> Channel:
    name = standard_lead(text(lead, "LeadID")) or text(lead, "LeadID") or "unnamed"
    content = base64.b64decode(text(lead, "WaveFormData"))
    checksum = text(lead, "LeadDataCRC32").strip("+")
    # Writers that compute no checksum put a zero, and some write it with a sign.
    if checksum.strip("0") and (int(checksum) - zlib.crc32(content)) % 2**32:
        stored.warn_of_checksum(given, name)
    kind = np.dtype(_SAMPLE_TYPES[text(lead, "LeadSampleSize") or "2"])
    counts = np.frombuffer(content, kind, len(content) // kind.itemsize)
    stored.compare_length(
        given, len(counts), int(text(lead, "LeadSampleCountTotal") or len(counts))
    )
    late = max(0, int(text(lead, "LeadOffsetFirstSample") or 0))
    limits.check(late + len(counts), leads, rate_hz)
    if text(lead, "LeadOff").upper() == "TRUE":
        given.warn(f"The recorder reported that an electrode of lead {name} was off.")
    step = number(text(lead, "LeadAmplitudeUnitsPerBit"), "amplitude scale")
    samples = stored.delayed(stored.scaled(counts, step), late)
    return given.channel(name, samples, given.rate(rate_hz), text(lead, "LeadAmplitudeUnits"))
