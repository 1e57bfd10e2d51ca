"""The machine's own statements and measurements, in files made here and in real ones."""

import struct
import zipfile
from io import BytesIO

import pydicom
import pytest

from analysis import analyze, read
from benchmarks import clinical_files
from phasecardio.summary import summary

KEYS = "heart_rate_bpm pr_ms qrs_ms qt_ms qtc_ms p_axis_deg qrs_axis_deg t_axis_deg"


def values(*numbers):
    return {key: n for key, n in zip(KEYS.split(), numbers, strict=True) if n is not None}


@pytest.fixture
def opened(tmp_path):
    def write_and_read(content):
        (tmp_path / "ecg").write_bytes(content)
        return read(tmp_path / "ecg")

    return write_and_read


@pytest.fixture
def muse(ecg_mv):
    """Return a function that adds these parts to a file. A fragment with a $ ends its line."""

    def fragment(text):
        flag = "<StmtFlag>USERINSERT</StmtFlag><StmtFlag>ENDSLINE</StmtFlag>" * text.endswith("$")
        words = f"<StmtText>{text.rstrip('$')}</StmtText>"
        return f"<DiagnosisStatement>{flag}{words}</DiagnosisStatement>"

    def make(**parts):
        added = "".join(
            f"<{tag}>{part if isinstance(part, str) else ''.join(map(fragment, part))}</{tag}>"
            for tag, part in parts.items()
        )
        return clinical_files.muse(ecg_mv).replace(b"<Waveform>", f"{added}<Waveform>".encode())

    return make


@pytest.mark.parametrize("write", clinical_files.WRITERS.values())
def test_a_file_that_says_nothing_has_no_machine(write, ecg_mv, opened):
    recording = opened(write(ecg_mv))
    assert (recording.machine, recording.warnings) == (None, ())


def test_muse_fragments_are_joined_before_they_are_judged(muse, opened):
    lines = ["Anterior infarct", ", old$", "Acute MI", "is no longer present$"]
    machine = opened(muse(Diagnosis=lines, OriginalDiagnosis=lines)).machine
    assert machine.statements == ("Anterior infarct, old", "Acute MI is no longer present")
    assert not machine.is_acute


@pytest.mark.parametrize(
    ("original", "edited", "expected"),
    [
        (["Acute MI$"], ["Early repolarization$"], ("Acute MI",)),
        (["Sinus rhythm$"], ["Normal$", "STEMI$"], ("Sinus rhythm", "STEMI")),
        ([], ["Sinus rhythm$", "STEMI"], ("Sinus rhythm", "STEMI")),
    ],
)
def test_an_acute_line_of_either_diagnosis_is_kept(muse, opened, original, edited, expected):
    machine = opened(muse(Diagnosis=edited, OriginalDiagnosis=original)).machine
    assert (machine.statements, machine.is_acute) == (expected, True)


def test_names_are_cut_out_but_not_what_is_acute(muse, opened):
    lines = [
        "Confirmed by",
        "Roe, Ann (12)$",
        "Abnormal, referred by Poe$",
        "Dr Doe told of STEMI$",
    ]
    assert opened(muse(Diagnosis=lines)).machine.statements == ("Abnormal", "… STEMI")


def test_an_acute_line_is_not_lost_in_a_flood(muse, opened):
    machine = opened(muse(Diagnosis=[*(f"Line {n}$" for n in range(500)), "STEMI"])).machine
    assert machine.is_acute
    assert len(machine.statements) < 100


def test_what_is_no_measurement_is_left_out(muse, opened):
    written = {"VentricularRate": "61,0", "PRInterval": 0, "QRSDuration": "nan", "QTInterval": 999}
    written |= {"QTCorrected": "?", "PAxis": -32768, "RAxis": 0, "TAxis": 270}
    tags = "".join(f"<{tag}>{value}</{tag}>" for tag, value in written.items())
    found = opened(muse(RestingECGMeasurements=tags)).machine.measurements
    assert found == {"heart_rate_bpm": 61, "qrs_axis_deg": 0, "t_axis_deg": -90}


def test_the_word_comes_through_a_zip_to_the_terminal_and_leaves_our_verdict(muse, opened):
    with zipfile.ZipFile(packed := BytesIO(), "w") as archive:
        measured = "<QTInterval>402</QTInterval>"
        archive.writestr("a.xml", muse(Diagnosis=["Acute MI"], RestingECGMeasurements=measured))
    result, plain = analyze(opened(packed.getvalue())), analyze(opened(muse()))
    assert (result.verdict, result.urgent) == (plain.verdict, False)
    heading, *lines = map(str.strip, summary(result).splitlines())
    assert heading.endswith("the recording machine says ACUTE")
    assert {"Machine says: Acute MI", "Machine measured: QT 402 ms"} <= set(lines)


def scp_statements(*bodies):
    numbered = (struct.pack("<BH", n, len(body)) + body for n, body in enumerate(bodies, 1))
    return bytes(8) + bytes([len(bodies)]) + b"".join(numbered)


def test_scp_sections_are_read_past_spikes_and_complexes(ecg_mv, opened):
    beat = struct.pack("<5H3h", 29999, 29999, 400, 496, 790, 29999, -30, 45)
    rates = struct.pack("<H3B3H", 3, 0, 0, 0, 74, 29999, 431)
    sections = {
        7: struct.pack("<BBHH", 1, 2, 800, 29999) + beat + bytes(20) + rates,
        8: scp_statements("Rythme électro-entraîné\0".encode("latin-1"), b"\0"),
        11: scp_statements(b"\1PACE\0", b"\1IMI_AC\0", b"\x031+2\0"),
    }
    machine = opened(clinical_files.scp(ecg_mv, sections)).machine
    assert machine.statements == ("Rythme électro-entraîné", "IMI_AC")
    assert machine.measurements == values(74, None, 96, 390, 431, None, -30, 45)


def test_damaged_scp_sections_cost_neither_the_ecg_nor_what_is_whole(ecg_mv, opened):
    sections = {7: b"\5\0", 8: scp_statements(b"Acute MI\0", b"Lost\0")[:-7], 11: bytes(40)}
    recording = opened(clinical_files.scp(ecg_mv, sections)[:-50])
    assert len(recording.channels[0].samples) == len(ecg_mv)
    assert recording.machine.statements == ("Acute MI",)
    assert sum("machine's own" in warning for warning in recording.warnings) == 3


def item(**fields):
    dataset = pydicom.Dataset()
    dataset.update(fields)
    return dataset


def test_dicom_gives_global_values_in_ms_despite_one_that_is_no_number(ecg_mv, opened):
    def measured(meaning, value, unit, channel=0):
        return item(
            ConceptNameCodeSequence=[item(CodeMeaning=meaning)],
            NumericValue=value,
            MeasurementUnitsCodeSequence=[item(CodeValue=unit)],
            ReferencedWaveformChannels=[1, channel],
        )

    dataset = pydicom.dcmread(BytesIO(clinical_files.dicom(ecg_mv)))
    dataset.WaveformAnnotationSequence = [
        item(UnformattedTextValue="Sinus\0 rhythm\r\nAbnormal"),
        item(ConceptNameCodeSequence=[item(CodeMeaning="Complete heart block")]),
        item(ConceptNameCodeSequence=[item(CodeMeaning="P Onset")], TemporalRangeType="POINT"),
        measured("QT Interval", "350", "ms", channel=1),
        measured("QT duration, global", "0.4", "s"),
        measured("RR Interval", "750", "ms"),
        measured("PR Interval", "171717", "ms"),
    ]
    dataset.save_as(file := BytesIO())
    machine = opened(file.getvalue().replace(b"171717", b"failed")).machine
    assert machine.statements == ("Sinus rhythm", "Abnormal", "Complete heart block")
    assert machine.measurements == {"heart_rate_bpm": 80, "qt_ms": 400}


def test_aecg_leaves_out_one_beat_and_what_a_person_measured(ecg_mv, opened):
    def note(code, inner):
        coded = f'<code code="MDC_ECG_{code}"/>'
        return f"<component><annotation>{coded}{inner}</annotation></component>"

    def qt(seconds):
        return note("TIME_PD_QT", f'<value value="{seconds}" unit="s"/>')

    said = note("INTERPRETATION", note("INTERPRETATION_STATEMENT", "<value>Acute MI</value>"))
    sets = ("<author><assignedPerson/></author>" + qt(0.3), note("BEAT", qt(0.5)) + qt(0.41) + said)
    added = "".join(f"<subjectOf><annotationSet>{s}</annotationSet></subjectOf>" for s in sets)
    content = clinical_files.aecg(ecg_mv).replace(b"</series>", f"{added}</series>".encode())
    machine = opened(content).machine
    assert (machine.statements, machine.measurements) == (("Acute MI",), {"qt_ms": 410})


# The standard's example is published both as aECG, in plain text, and as SCP-ECG.
EXAMPLE = values(None, 148, 120, 420, 443, 44, -61, 86)
REAL = {
    "ge_muse/braveheart_example4.xml": (values(61, 209, 128, 459, 463, 48, -66, 83), 0, None),
    "ge_muse/egm_muse_sinus.xml": (
        values(90, 144, 86, 402, 491, 48, 0, 111),
        6,
        "Anterior infarct, age undetermined",
    ),
    "philips_sierra/v1_03.xml": (
        values(41, 151, 135, 476, 393, 66, -21, 59),
        5,
        ">>> Acute MI <<<",
    ),
    "philips_sierra/v1_04_demo.xml": (values(84, 144, 84, 352, 417, 81, 78, 67), 4, "SINUS RHYTHM"),
    "dicom/anonymous_ecg.dcm": (values(61, 161, 75, 368, 370, 74, 52, 57), 2, "RITMO SINUSALE"),
    "dicom/webviewer_test_ecg.dcm": ({"heart_rate_bpm": 69}, 0, None),
    "hl7_aecg/hl7_2003_example.xml": (EXAMPLE, 1, "Sinus Rhythm"),
    "scp/ecgtoolkit_example.scp": (EXAMPLE, 0, None),
}


@pytest.mark.parametrize("name", REAL)
def test_a_real_file_gives_what_its_own_text_says(shared_data, name):
    measurements, count, statement = REAL[name]
    machine = read(shared_data / "formats" / name).machine
    assert (machine.measurements, len(machine.statements)) == (measurements, count)
    assert statement in (machine.statements or [None])
    assert machine.is_acute == name.endswith("v1_03.xml")
