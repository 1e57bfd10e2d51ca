"""The statements and measurements of a Philips Sierra document."""

from xml.etree.ElementTree import Element

from analysis.formats import machine
from analysis.formats.given import Given
from analysis.formats.markup import text
from analysis.recording import Machine

# As versions 1.04 and 1.03 name them.
_TAGS = {
    "heart_rate_bpm": ("heartrate", "meanventrate"),
    "pr_ms": ("print", "meanprint"),
    "qrs_ms": ("qrsdur", "meanqrsdur"),
    "qt_ms": ("qtint", "meanqtint"),
    "qtc_ms": ("qtcb", "meanqtc"),
    "p_axis_deg": ("pfrontaxis",),
    "qrs_axis_deg": ("qrsfrontaxis",),
    "t_axis_deg": ("tfrontaxis",),
}
# The printed values come first.
_PLACES = (
    "interpretation/globalmeasurements",
    "interpretation/interpretationmeasurements",
    "globalmeasurements",
    "crossleadmeasurements",
)


def read(root: Element, given: Given) -> Machine | None:
    return machine.gathered(
        given, lambda: list(map(_lines, root.iter("interpretation"))), lambda: _values(root)
    )


def _lines(interpretation: Element) -> list[str]:
    """The right half of a statement, which is left out, is the criterion that it met."""
    lines = [text(each, "leftstatement") for each in interpretation.iterfind("statement")]
    return [*lines, text(interpretation, "severity").strip("- ")]


def _values(root: Element) -> machine.Values:
    found = (root.find(f".//{place}") for place in _PLACES)
    place = next((each for each in found if each is not None and len(each)), None)
    if place is None:
        return {}
    return {
        key: next(filter(None, (text(place, tag) for tag in tags)), None)
        for key, tags in _TAGS.items()
    }
