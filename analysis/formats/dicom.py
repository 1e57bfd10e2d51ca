"""Read a DICOM waveform, after PS3.3 C.10.9.

pydicom parses the file. Its own decoder of waveforms is not used, because it ignores byte order
and padding, and refuses data that is cut short.
"""

import logging
import re
import warnings
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pydicom
from pydicom import Dataset
from pydicom.filereader import read_file_meta_info
from pydicom.uid import DeflatedExplicitVRLittleEndian

from analysis.formats import filters, identity, limits, stored
from analysis.formats.given import Given
from analysis.formats.machine import dicom as machine
from analysis.options import HIGHEST_HIGH_PASS_HZ
from analysis.recording import Channel, InputError, Person, Recording
from analysis.signals.arrays import Floats, Indices
from analysis.signals.leads import standard_lead

_SAMPLE_TYPES = {"SB": "i1", "UB": "u1", "SS": "i2", "US": "u2", "SL": "i4", "UL": "u4"}
_TYPICAL_BEAT = re.compile(r"median|represent|averag|template|dominant", re.IGNORECASE)
# Some machines pad with a value that the signal also takes, such as 0. Only a run is padding then.
MIN_PADDING_S = 0.5
# The preamble, "DICM", and the element that gives the length of the rest of the meta group.
_META_START = 144
_BLOCK_BYTES = 16_384

# pydicom logs the values that it finds fault with, and they may be a patient's.
logging.getLogger("pydicom").propagate = False


def read(path: Path, given: Given) -> Recording:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _check_inflated_size(path)
        dataset = pydicom.dcmread(path, force=True, stop_before_pixels=True)
        little_endian = dataset.original_encoding[1] is not False
        channels = _rhythm(dataset, path.name, "<" if little_endian else ">", given)
        recorded_at = identity.compact_start(given, _start(dataset))
        return Recording(
            channels,
            format="DICOM",
            recorded_at=recorded_at,
            device=identity.device(
                _text(dataset, "Manufacturer"), _text(dataset, "ManufacturerModelName")
            ),
            machine=machine.read(dataset, given),
            warnings=given.warnings,
            person=_person(dataset),
        )


def _check_inflated_size(path: Path) -> None:
    """pydicom would inflate a deflated file whole, however large."""
    with path.open("rb") as file:
        preamble = file.read(_META_START)[128:132] == b"DICM"
        if not preamble:
            if DeflatedExplicitVRLittleEndian.encode() in file.read(_BLOCK_BYTES):
                raise ValueError("deflated, with no preamble")
            return
        meta = read_file_meta_info(path)
        if meta.get("TransferSyntaxUID") != DeflatedExplicitVRLittleEndian:
            return
        file.seek(_META_START + meta.FileMetaInformationGroupLength)
        inflater, size = zlib.decompressobj(-zlib.MAX_WBITS), 0
        while not inflater.eof and (block := file.read(_BLOCK_BYTES)):
            size += len(inflater.decompress(block))
            if size > limits.MAX_INFLATED_BYTES:
                most_mb = limits.MAX_INFLATED_BYTES // 1024**2
                raise InputError(f"{path.name} unpacks to more than {most_mb} MB.")


def _rhythm(dataset: Dataset, name: str, order: str, given: Given) -> tuple[Channel, ...]:
    """Return the best multiplex group, and the leads of any other that was recorded with it."""
    groups = list(dataset.get("WaveformSequence") or ())
    if not groups:
        raise InputError(
            f"{name} is a DICOM file with no waveform in it: a picture, a PDF or a report, or a "
            "file that is cut short. Export the ECG as a DICOM waveform."
        )
    groups = [g for g in groups if not _TYPICAL_BEAT.search(_text(g, "MultiplexGroupLabel"))]
    if not groups:
        raise InputError(f"{name} holds a typical beat but no rhythm strip.")
    best, *others = sorted(groups, key=_preference, reverse=True)
    channels = _channels(best, order, 0, given)
    for group in others:
        if _text(group, "WaveformOriginality") != _text(best, "WaveformOriginality"):
            continue
        more = _channels(group, order, len(channels), given)
        repeats = {each.name for each in more} & {each.name for each in channels}
        offsets = {_number(each, "MultiplexGroupTimeOffset", 0) for each in (group, best)}
        if repeats or len(offsets) > 1:
            given.warn("The file holds several waveforms. Only the longest ECG was read.")
        else:
            channels += more
    return channels


def _preference(group: Dataset) -> tuple[bool, float, int]:
    leads = [standard_lead(_name(each)) for each in group.ChannelDefinitionSequence]
    duration_s = group.NumberOfWaveformSamples / float(group.SamplingFrequency)
    return any(leads), duration_s, len(leads)


def _channels(group: Dataset, order: str, before: int, given: Given) -> tuple[Channel, ...]:
    definitions, rate_hz = group.ChannelDefinitionSequence, float(group.SamplingFrequency)
    count, announced = int(group.NumberOfWaveformChannels), int(group.NumberOfWaveformSamples)
    code = _SAMPLE_TYPES.get(_text(group, "WaveformSampleInterpretation"))
    # Big-endian files swap 16-bit words, and writers disagree on what that means for wider samples.
    if code is None or (order == ">" and code.endswith("4")):
        raise InputError("This DICOM waveform is sound, or has samples that are not read.")
    kind = np.dtype(order + code)
    if count != len(definitions) or group.WaveformBitsAllocated != 8 * kind.itemsize:
        raise InputError("The DICOM waveform's header contradicts itself.")
    held = len(group.WaveformData) // (count * kind.itemsize)
    # One byte may pad the data to an even length.
    if not (count * kind.itemsize == 1 and held == announced + 1):
        stored.compare_length(given, held, announced)
    length = min(held, announced or held)
    limits.check(length, before + count, rate_hz)
    table = np.frombuffer(group.WaveformData, kind, length * count).reshape(length, count)
    padding = group.get("WaveformPaddingValue")
    channels = []
    for column, definition in enumerate(definitions):
        samples, unit = _physical(table[:, column], definition)
        if isinstance(padding, bytes) and len(padding) >= kind.itemsize:
            value = int(np.frombuffer(padding, kind, 1)[0])
            _blank_padding(samples, table[:, column], value, rate_hz)
        name = _name(definition) or f"ch{before + column + 1}"
        channel = given.channel(name, samples, given.rate(rate_hz), unit)
        channels.append(replace(channel, high_pass_hz=_high_pass_hz(definition)))
    return tuple(channels)


def _high_pass_hz(definition: Dataset) -> float | None:
    """Return the band's lower edge. Writers mix the two edges up, so the value tells which."""
    edges_hz = []
    for keyword in ("FilterLowFrequency", "FilterHighFrequency"):
        # Unconverted, because pydicom raises on a value that is no number.
        element = definition.get_item(keyword)
        value = element.value if element is not None else ""
        edges_hz.append(
            filters.frequency_hz(identity.text(value) if isinstance(value, bytes) else value)
        )
    return min((hz for hz in edges_hz if hz and hz <= HIGHEST_HIGH_PASS_HZ), default=None)


def _physical(counts: Indices, definition: Dataset) -> tuple[Floats, str]:
    sensitivity = _number(definition, "ChannelSensitivity", 0)
    if not sensitivity:
        return stored.scaled(counts, 1), ""
    step = sensitivity * (_number(definition, "ChannelSensitivityCorrectionFactor", 1) or 1)
    units = definition.get("ChannelSensitivityUnitsSequence")
    unit = _text(units[0], "CodeValue") if units else ""
    return stored.scaled(counts, step, _number(definition, "ChannelBaseline", 0)), unit


def _blank_padding(samples: Floats, counts: Indices, value: int, rate_hz: float) -> None:
    padded = counts == value
    if not padded.any():
        return
    others = counts[~padded]
    if not len(others) or not others.min() - 1.0 <= value <= others.max() + 1.0:
        samples[padded] = np.nan
        return
    runs = np.flatnonzero(np.diff(padded, prepend=False, append=False)).reshape(-1, 2)
    for start, end in runs[runs[:, 1] - runs[:, 0] >= MIN_PADDING_S * rate_hz]:
        samples[start:end] = np.nan


def _name(definition: Dataset) -> str:
    source = (definition.get("ChannelSourceSequence") or [Dataset()])[0]
    code = re.fullmatch(r"(?:5\.6\.3-9-|2:)(\d+)", _text(source, "CodeValue"))
    if code and int(code[1]) in stored.LEAD_CODES:
        return stored.LEAD_CODES[int(code[1])]
    meaning, label = _text(source, "CodeMeaning"), _text(definition, "ChannelLabel")
    return standard_lead(meaning) or standard_lead(label) or label or meaning


def _start(dataset: Dataset) -> str:
    written = _text(dataset, "AcquisitionDateTime")
    for stem in ("Acquisition", "Content", "Study"):
        if not written and (day := _text(dataset, f"{stem}Date")):
            written = day.replace(".", "") + _text(dataset, f"{stem}Time").replace(":", "")
    if written and not re.search("[-+]", written):
        written += _text(dataset, "TimezoneOffsetFromUTC")
    return written


def _person(dataset: Dataset) -> Person | None:
    # Other scripts follow an "=", and other parts of the name a "^".
    spelling = _text(dataset, "PatientName").strip("=").partition("=")[0]
    family_name, given_name, *_ = f"{spelling}^".split("^")
    return identity.person(
        _text(dataset, "PatientID"),
        family_name,
        given_name,
        identity.day(_text(dataset, "PatientBirthDate"), "%Y%m%d", "%Y.%m.%d"),
        _text(dataset, "PatientSex"),
        identity.age(_text(dataset, "PatientAge")),
    )


def _text(dataset: Dataset, keyword: str) -> str:
    value = dataset.get(keyword)
    return "" if value is None else str(value).strip()


def _number(dataset: Dataset, keyword: str, otherwise: float) -> float:
    return float(_text(dataset, keyword) or otherwise)
