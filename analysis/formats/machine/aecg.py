"""The statements and measurements among the annotations of an HL7 aECG."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from analysis.formats import machine
from analysis.formats.given import Given
from analysis.formats.markup import attribute
from analysis.recording import Machine

_KEYS = {
    "HEART_RATE": "heart_rate_bpm",
    "TIME_PD_RR": "rr_ms",
    "TIME_PD_PR": "pr_ms",
    "TIME_PD_QRS": "qrs_ms",
    "TIME_PD_QT": "qt_ms",
    "TIME_PD_QTC": "qtc_ms",
    "ANGLE_P_FRONT": "p_axis_deg",
    "ANGLE_QRS_FRONT": "qrs_axis_deg",
    "ANGLE_T_FRONT": "t_axis_deg",
}
_STATEMENTS = ("RHY", "INTERPRETATION", "INTERPRETATION_STATEMENT", "INTERPRETATION_SUMMARY")


def read(series: Element, given: Given) -> Machine | None:
    """A set of annotations that a person made is not the machine's."""
    sets = list(series.iter("annotationSet"))
    own = [each for each in sets if each.find("author//assignedPerson") is None]
    by_people = [each for each in sets if each.find("author//assignedPerson") is not None]
    return machine.gathered(
        given, lambda: [_lines(own), _lines(by_people)], lambda: dict(reversed([*_values(own)]))
    )


def _code(annotation: Element) -> str:
    return attribute(annotation, "code", "code").upper().removeprefix("MDC_ECG_")


def _lines(sets: list[Element]) -> Iterator[str]:
    for annotation in (each for found in sets for each in found.iter("annotation")):
        value = annotation.find("value")
        if value is not None and _code(annotation) in _STATEMENTS:
            coded = value.get("code", "").removeprefix("MDC_ECG_RHY_").replace("_", " ")
            yield "".join(value.itertext()).strip() or value.get("displayName") or coded


def _values(sets: list[Element]) -> Iterator[tuple[str, str | float | None]]:
    """Those of one beat lie deeper, and those of one lead or stretch name it as their support."""
    for annotation in (each for found in sets for each in found.iterfind("component/annotation")):
        key = _KEYS.get(_code(annotation).removesuffix("_GL"))
        if key and annotation.find("support//boundary") is None:
            value, unit = (attribute(annotation, "value", name) for name in ("value", "unit"))
            yield key, machine.milliseconds(value, unit) if key.endswith("_ms") else value
