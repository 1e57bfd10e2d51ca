"""The statements and measurements of a GE MUSE export."""

import re
from xml.etree.ElementTree import Element

from analysis.formats import machine
from analysis.formats.given import Given
from analysis.formats.markup import text
from analysis.recording import Machine

_TAGS = {
    "heart_rate_bpm": "VentricularRate",
    "pr_ms": "PRInterval",
    "qrs_ms": "QRSDuration",
    "qt_ms": "QTInterval",
    "qtc_ms": "QTCorrected",
    "p_axis_deg": "PAxis",
    "qrs_axis_deg": "RAxis",
    "t_axis_deg": "TAxis",
}


def read(root: Element, given: Given) -> Machine | None:
    """The "original" parts are the machine's. The others are as a reader left them."""
    return machine.gathered(
        given,
        lambda: [_lines(root, part) for part in ("OriginalDiagnosis", "Diagnosis")],
        lambda: _values(root),
    )


def _lines(root: Element, part: str) -> list[str]:
    """Join the fragments, of which the last on each line is flagged."""
    joined = ""
    for fragment in root.iterfind(f"{part}/DiagnosisStatement"):
        flags = [(flag.text or "").strip().upper() for flag in fragment.iterfind("StmtFlag")]
        joined += text(fragment, "StmtText") + ("\n" if "ENDSLINE" in flags else " ")
    return re.sub(r" (?=[,;.])", "", joined).splitlines()


def _values(root: Element) -> machine.Values:
    for part in ("OriginalRestingECGMeasurements", "RestingECGMeasurements"):
        values = {key: text(root, f"{part}/{tag}") for key, tag in _TAGS.items()}
        if any(values.values()):
            break
    return values
