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

    @property
    def concept(self) -> Json:
        return concept(self.system, self.code, self.display)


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
# Several leads give these together. The others are of the portrait's lead.
OF_ALL_LEADS = frozenset({"heart_rate_bpm", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms"})
AXES = {
    "p": Measure(LOINC, "8626-4", "P wave axis", "deg"),
    "qrs": Measure(LOINC, "8632-2", "QRS axis", "deg"),
    "t": Measure(LOINC, "8638-9", "T wave axis", "deg"),
}
LEAD_VALUES = {
    "p_mv": Measure(OWN, "p-amplitude", "P-wave amplitude", "mV"),
    "q_mv": Measure(OWN, "q-amplitude", "Q-wave amplitude", "mV"),
    "q_ms": Measure(OWN, "q-duration", "Q-wave duration", "ms"),
    "r_mv": Measure(OWN, "r-amplitude", "R-wave amplitude", "mV"),
    "s_mv": Measure(OWN, "s-amplitude", "S-wave amplitude", "mV"),
    "st_j_mv": Measure(OWN, "st-level-j", "ST level at the J point", "mV"),
    "st_mv": MEASURES["st_mv"],
    "t_mv": MEASURES["t_amplitude_mv"],
    "beta_t": MEASURES["beta_t"],
}
CLASSES = {
    "infarction": Measure(OWN, "class-infarction", "Resemblance to infarction", "1"),
    "st_t": Measure(OWN, "class-st-t", "Resemblance to ST-T change", "1"),
    "conduction": Measure(OWN, "class-conduction", "Resemblance to conduction disturbance", "1"),
    "hypertrophy": Measure(OWN, "class-hypertrophy", "Resemblance to hypertrophy", "1"),
}
OF_MACHINE = {key: each for key, each in MEASURES.items() if key in OF_ALL_LEADS} | {
    f"{key}_axis_deg": axis for key, axis in AXES.items()
}
STATEMENTS = concept(OWN, "statements", "Statements of the analysis")
RHYTHM = concept(OWN, "rhythm", "Main rhythm and episodes")
LEAD = concept(OWN, "lead-values", "Values of one lead")
T_SHAPE = concept(OWN, "t-shape", "Shape of the T wave")
CLASS_SCORES = concept(OWN, "class-scores", "Resemblance to four classes of ECG")
MACHINE = concept(OWN, "machine-reading", "The recording machine's own reading")
MACHINE_STATEMENT = concept(OWN, "machine-statement", "A statement of the machine")
MACHINE_ACUTE = concept(OWN, "machine-acute", "The machine reports something acute")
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


def absent(reason: str) -> Json:
    return concept(f"{HL7}/data-absent-reason", "unknown", text=reason)
