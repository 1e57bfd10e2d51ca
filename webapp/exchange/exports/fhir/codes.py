"""The codes of the bundle. docs/exports.md defines our own."""

from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]

LOINC = "http://loinc.org"
MDC = "urn:iso:std:iso:11073:10101"
UCUM = "http://unitsofmeasure.org"
HL7 = "http://terminology.hl7.org/CodeSystem"
# A UUID names the system without claiming a host. It must never change.
OWN = "urn:uuid:6f1c0a5e-83d4-4b7a-9c52-e0b7d41f2a69"


def concept(system: str, code: str, display: str | None = None, text: str | None = None) -> Json:
    return {"coding": [{"system": system, "code": code, "display": display}], "text": text}


@dataclass(frozen=True)
class Measure:
    system: str
    code: str
    display: str
    # In UCUM.
    unit: str
    # What the code leaves unsaid.
    method: str | None = None


# By their keys in a result's report.
MEASURES = {
    "heart_rate_bpm": Measure(LOINC, "8867-4", "Heart rate", "/min"),
    "pr_ms": Measure(LOINC, "8625-6", "P-R Interval", "ms"),
    "qrs_ms": Measure(LOINC, "8633-0", "QRS duration", "ms"),
    "qt_ms": Measure(LOINC, "8634-8", "Q-T interval", "ms"),
    "qtc_ms": Measure(LOINC, "8636-3", "Q-T interval corrected", "ms", "Fridericia's formula"),
    "beta_t": Measure(OWN, "beta-t", "T-wave symmetry", "1"),
    "alpha_qrs_deg": Measure(OWN, "alpha-qrs", "Angle of the QRS loop in the portrait", "deg"),
    "sigma_qrs": Measure(OWN, "sigma-qrs", "Scatter of typical cycles", "1"),
    "repolarisation_score": Measure(OWN, "repolarisation-score", "Repolarisation score", "1"),
    "st_mv": Measure(OWN, "st-level", "ST level", "mV"),
    "t_amplitude_mv": Measure(OWN, "t-amplitude", "T-wave amplitude", "mV"),
}
BETA_T_INTERVAL = concept(OWN, "beta-t-interval", "95 % interval of T-wave symmetry")
URGENT = concept(OWN, "urgent", "A clinician should look now")

ECG_STUDY = concept(LOINC, "11524-6", "EKG study")
ECG_SECTION = concept(f"{HL7}/v2-0074", "EC")
RECORD_NUMBER = concept(f"{HL7}/v2-0203", "MR")
VITAL_SIGNS = concept(f"{HL7}/observation-category", "vital-signs")
PROCEDURE = concept(f"{HL7}/observation-category", "procedure")
TEST_DATA = {"system": f"{HL7}/v3-ActReason", "code": "HTEST"}

# A lead's code is this one plus the lead's number in ISO/IEEE 11073-10101.
POTENTIAL = 131328
LEAD_NUMBERS = {"I": 1, "II": 2, "III": 61, "aVR": 62, "aVL": 63, "aVF": 64} | {
    f"V{number}": 2 + number for number in range(1, 7)
}


def potential(lead: str | None = None, text: str | None = None) -> Json:
    if lead is None:
        return concept(MDC, str(POTENTIAL), "MDC_ECG_ELEC_POTL", text)
    code = POTENTIAL + LEAD_NUMBERS[lead]
    return concept(MDC, str(code), f"MDC_ECG_ELEC_POTL_{lead.upper()}", text)


def quantity(value: float, unit: str) -> Json:
    return {"value": value, "unit": None if unit == "1" else unit, "system": UCUM, "code": unit}
