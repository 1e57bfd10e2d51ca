"""The statements and measurements among a DICOM waveform's annotations (PS3.3 C.10.10)."""

import re
from collections.abc import Iterator

from pydicom import Dataset

from analysis.formats import machine
from analysis.formats.given import Given
from analysis.recording import Machine

# Makers differ in their codes, so a measurement is known by a code or by its meaning.
_NAMES = {
    "heart_rate_bpm": r"8867-4|2:16770|(ventricular |heart |ventricular heart )rate",
    "rr_ms": r"5\.10\.2\.1-3|2:16000|rr (interval|time period)",
    "pr_ms": r"5\.13\.5-7|2:15872|p[rq] (interval|time period)",
    "qrs_ms": r"5\.13\.5-9|2:16156|qrs duration",
    "qt_ms": r"5\.13\.5-11|2:16160|qt (interval|duration)",
    "qtc_ms": r"5\.10\.2\.5-5|2:16164|qtc( interval| duration)?",
    "p_axis_deg": r"5\.10\.3-11|p axis",
    "qrs_axis_deg": r"5\.10\.3-13|(qrs|r) axis",
    "t_axis_deg": r"5\.10\.3-15|t axis",
}


def read(dataset: Dataset, given: Given) -> Machine | None:
    return machine.gathered(given, lambda: [_lines(dataset)], lambda: _values(dataset))


def _annotations(dataset: Dataset) -> list[Dataset]:
    return list(dataset.get("WaveformAnnotationSequence") or ())


def _coded(annotation: Dataset, sequence: str, part: str = "CodeMeaning") -> str:
    return str((annotation.get(sequence) or [Dataset()])[0].get(part) or "").strip()


def _lines(dataset: Dataset) -> Iterator[str]:
    for annotation in _annotations(dataset):
        if text := annotation.get("UnformattedTextValue"):
            yield str(text)
        # What has a time is a mark on a wave or a beat.
        elif "NumericValue" not in annotation and "TemporalRangeType" not in annotation:
            named = _coded(annotation, "ConceptNameCodeSequence")
            yield _coded(annotation, "ConceptCodeSequence") or named


def _values(dataset: Dataset) -> machine.Values:
    values: dict[str, str | float | None] = {}
    # Those of all channels, which are numbered 0, come before those of one lead.
    for annotation in sorted(_annotations(dataset), key=_is_of_some_channels):
        if "TemporalRangeType" in annotation or not (key := _key(annotation)):
            continue
        # Unconverted, because pydicom raises on a value that is no number.
        element = annotation.get_item("NumericValue")
        raw = element.value if element is not None else None
        value = raw.decode("latin-1").strip("\0") if isinstance(raw, bytes) else raw
        unit = _coded(annotation, "MeasurementUnitsCodeSequence", "CodeValue")
        values.setdefault(key, machine.milliseconds(value, unit) if key.endswith("_ms") else value)
    return values


def _is_of_some_channels(annotation: Dataset) -> bool:
    pairs = annotation.get("ReferencedWaveformChannels")
    return not isinstance(pairs, int) and any(list(pairs or ())[1::2])


def _key(annotation: Dataset) -> str | None:
    for part in ("CodeValue", "CodeMeaning"):
        name = _coded(annotation, "ConceptNameCodeSequence", part).lower()
        for key, pattern in _NAMES.items():
            if re.fullmatch(rf"({pattern})(,? global)?", name):
                return key
    return None
