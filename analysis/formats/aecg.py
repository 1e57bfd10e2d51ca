"""Read an HL7 annotated ECG: the rhythm series, not the beats derived from it."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from analysis.formats import filters, identity, limits, markup, stored
from analysis.formats.given import MILLIVOLTS, Given, known_unit
from analysis.formats.machine import aecg as machine
from analysis.formats.markup import attribute, number, text
from analysis.recording import Channel, InputError, Person, Recording
from analysis.signals.arrays import Floats
from analysis.signals.leads import standard_lead

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "min": 60.0}
_ANY_DAY = datetime(2000, 1, 1)


@dataclass(frozen=True)
class _Piece:
    """A lead's samples in one sequence set. A 3 × 4 printout has four sets, one after another."""

    start_s: float
    rate_hz: float
    samples: Floats
    unit: str


def read(path: Path, given: Given) -> Recording:
    root = markup.load(path)
    rhythms = [
        series
        for series in root.iter("series")
        if attribute(series, "code", "code") != "REPRESENTATIVE_BEAT"
        and series.find("component/sequenceSet//digits") is not None
    ]
    if not rhythms:
        raise InputError(f"{path.name} holds no rhythm strip, only annotations or a typical beat.")
    series = max(rhythms, key=_size)
    if len(rhythms) > 1:
        given.warn(f"The file holds {len(rhythms)} rhythm strips. Only the largest was read.")
    leads = _pieces(series)
    first_s = min(piece.start_s for pieces in leads.values() for piece in pieces)
    channels = tuple(
        _channel(name, pieces, first_s, len(leads), given) for name, pieces in leads.items()
    )
    times = (
        attribute(element, f"effectiveTime{part}", "value")
        for element in (series, root)
        for part in ("/low", "/center", "")
    )
    recorded_at = identity.compact_start(given, next(filter(None, times), ""))
    return Recording(
        filters.declared(channels, _high_pass_hz(series)),
        format="HL7 aECG",
        recorded_at=recorded_at,
        device=identity.device(
            text(series, "author//manufacturerOrganization/name"),
            text(series, "author//manufacturerModelName"),
        ),
        machine=machine.read(series, given),
        warnings=given.warnings,
        person=_person(root),
    )


def _high_pass_hz(series: Element) -> float | None:
    high_pass = "controlVariable/controlVariable/code[@code='{0}HIGH_PASS']/.."
    cut_off = "component/controlVariable/code[@code='{0}CUTOFF_FREQ']/../value"
    path = f"{high_pass}/{cut_off}".format("MDC_ECG_CTL_VBL_ATTR_FILTER_")
    return filters.frequency_hz(attribute(series, path, "value"))


def _size(series: Element) -> int:
    return sum(len(each.text or "") for each in series.iterfind("component/sequenceSet//digits"))


def _pieces(series: Element) -> dict[str, list[_Piece]]:
    leads = defaultdict(list)
    for group in series.iterfind("component/sequenceSet"):
        sequences = [
            (attribute(each, "code", "code"), each) for each in group.iterfind("component/sequence")
        ]
        clock = next((each for code, each in sequences if code.startswith("TIME_")), None)
        if clock is None or clock.find("value/increment") is None:
            raise InputError("The file does not give the time between its samples.")
        start_s, rate_hz = _start_s(clock), round(1 / _seconds(clock, "value/increment"), 6)
        for code, sequence in sequences:
            if sequence is not clock:
                name = re.sub(r"^MDC_ECG_LEAD_", "", code) or "unnamed"
                piece = _Piece(start_s, rate_hz, *_samples(sequence))
                leads[standard_lead(name) or name].append(piece)
    return leads


def _seconds(clock: Element, path: str) -> float:
    unit = attribute(clock, path, "unit") or "s"
    if unit not in _SECONDS:
        raise InputError("The file gives its times in an unknown unit.")
    return number(attribute(clock, path, "value"), "time between samples") * _SECONDS[unit]


def _start_s(clock: Element) -> float:
    """Return the first sample's time, which counts only against those of the other sets."""
    head = attribute(clock, "value/head", "value")
    if attribute(clock, "code", "code") == "TIME_RELATIVE":
        return _seconds(clock, "value/head") if head else 0.0
    moment = identity.compact_start(Given(), head) or _ANY_DAY
    fraction = re.search(r"\.\d+", head)
    whole_s = (moment.replace(tzinfo=None) - _ANY_DAY).total_seconds()
    return whole_s + (float(fraction[0]) if fraction else 0)


def _samples(sequence: Element) -> tuple[Floats, str]:
    step = number(attribute(sequence, "value/scale", "value"), "amplitude scale")
    origin = number(attribute(sequence, "value/origin", "value") or "0", "amplitude origin")
    unit, origin_unit = (attribute(sequence, f"value/{tag}", "unit") for tag in ("scale", "origin"))
    if origin and origin_unit not in ("", unit):
        origin *= MILLIVOLTS[known_unit(origin_unit) or ""] / MILLIVOLTS[known_unit(unit) or ""]
    counts = np.fromstring(text(sequence, "value/digits"), np.float32, sep=" ")
    counts[np.isinf(counts)] = np.nan
    return stored.scaled(counts, step, origin), unit


def _channel(name: str, pieces: list[_Piece], first_s: float, leads: int, given: Given) -> Channel:
    rate_hz, unit = pieces[0].rate_hz, pieces[0].unit
    if any((piece.rate_hz, piece.unit) != (rate_hz, unit) for piece in pieces):
        raise InputError(f"Lead {name} changes its sampling rate or its unit along the way.")
    placed = [(round((piece.start_s - first_s) * rate_hz), piece.samples) for piece in pieces]
    length = max(start + len(part) for start, part in placed)
    limits.check(length, leads, rate_hz)
    samples = np.full(length, np.nan, np.float32)
    # Where a short piece repeats part of a long one, the long one is kept.
    for start, part in sorted(placed, key=lambda piece: len(piece[1])):
        if not np.isnan(samples[start : start + len(part)]).all():
            given.warn(f"Lead {name} is stored twice for the same time. The longer part was read.")
        samples[start : start + len(part)] = part
    return given.channel(name, samples, given.rate(rate_hz), unit)


def _person(root: Element) -> Person | None:
    subject = root.find(".//trialSubject")
    if subject is None:
        return None
    name = "subjectDemographicPerson/name"
    born = attribute(subject, ".//birthTime", "value")
    return identity.person(
        attribute(subject, "id", "extension"),
        text(subject, f"{name}/family") or text(subject, name),
        text(subject, f"{name}/given"),
        identity.day(born[:8], "%Y%m%d") if len(born) >= 8 else None,
        attribute(subject, ".//administrativeGenderCode", "code"),
    )
