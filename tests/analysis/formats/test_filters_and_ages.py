"""What files say of the recorder's high-pass filter, and of the person's age."""

import struct
from io import BytesIO

import edfio
import numpy as np
import pydicom
import pytest

from analysis import Channel, Person, Recording, read
from analysis.export import edf
from analysis.formats import capture
from benchmarks import clinical_files as files
from benchmarks import device_files


@pytest.fixture
def opened(tmp_path):
    def open_content(content):
        (tmp_path / "ecg").write_bytes(content)
        return read(tmp_path / "ecg")

    return open_content


def filter_of(recording):
    return recording.channels[0].high_pass_hz, recording.channels[0].has_unknown_filter


def after(content, mark, addition):
    assert mark.encode() in content
    return content.replace(mark.encode(), f"{mark}{addition}".encode(), 1)


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("HP:0.5Hz LP:40Hz N:50Hz", (0.5, False)),
        ("LP:40Hz; hp: 0,67 Hz", (0.67, False)),
        ("HP:3.2s LP:100Hz", (0.0497, False)),
        ("HP:DC LP:100Hz", (None, False)),
        ("HP:0s", (None, False)),
        ("", (None, False)),
        ("Enhanced Filter, 50Hz mains", (0.5, True)),
    ],
)
def test_edf_states_its_filter_in_free_text(opened, ecg_mv, field, expected):
    lead = edfio.EdfSignal(ecg_mv.astype(float), 250, physical_dimension="mV", prefiltering=field)
    assert filter_of(opened(edfio.Edf([lead]).to_bytes())) == expected


@pytest.mark.parametrize("encode", [edf.encode, capture.encode])
@pytest.mark.parametrize("declared", [(0.67, False), (0.5, True), (None, False)])
def test_an_edf_export_and_a_capture_keep_the_filter(opened, ecg_mv, encode, declared):
    channel = Channel("I", ecg_mv, 250, high_pass_hz=declared[0], has_unknown_filter=declared[1])
    assert filter_of(opened(encode(Recording((channel,))))) == declared


def test_a_capture_that_names_no_filter_still_opens(opened):
    header = (
        b'{"rate_hz": 250, "channels": [{"name": "I", "unit": "mV"}], "device": null, '
        b'"recorded_at": null, "warnings": []}\n'
    )
    content = capture.SIGNATURE + header + np.arange(500, dtype="<f4").tobytes()
    assert filter_of(opened(content)) == (None, False)


@pytest.mark.parametrize(
    ("kind", "hz"),
    [("OpenSignals", 0.5), ("Polar Sensor Logger", 0.7), ("ECGLogger", 0.7), ("OpenBCI", None)],
)
def test_a_known_recorder_has_its_makers_filter(opened, ecg_mv, kind, hz):
    assert filter_of(opened(device_files.WRITERS[kind](ecg_mv))) == (hz, False)


def test_alivecors_enhanced_filter_is_of_unknown_make(opened, ecg_mv):
    plain, enhanced = (
        device_files.atc_block(b"fmt ", struct.pack("<BHHBxx", 1, 250, 500, flags))
        for flags in (14, 14 + 64)
    )
    content = device_files.alivecor(ecg_mv)
    assert not filter_of(opened(content))[1]
    assert filter_of(opened(content.replace(plain, enhanced))) == (0.5, True)


@pytest.mark.parametrize(("low", "high"), [("0.50", "40"), ("40", "0.50")])
def test_dicom_gives_its_bands_lower_edge_and_an_age(opened, ecg_mv, low, high):
    band = {"FilterLowFrequency": low, "FilterHighFrequency": high}
    dataset = pydicom.dcmread(BytesIO(files.dicom(ecg_mv, channel=band)))
    dataset.PatientAge = "018M"
    dataset.save_as(file := BytesIO())
    recording = opened(file.getvalue())
    assert (filter_of(recording)[0], recording.person.age_years) == (0.5, 1.5)
    assert filter_of(opened(file.getvalue().replace(b"0.50", b"n/a ")))[0] is None


@pytest.mark.parametrize(("written", "hz"), [("32", 0.32), ("56", None), ("NONE", None)])
def test_muse_gives_hundredths_of_a_hertz_but_not_its_zero_phase_filter(
    opened, ecg_mv, written, hz
):
    content = after(files.muse(ecg_mv), "<Waveform>", f"<HighPassFilter>{written}</HighPassFilter>")
    age = "<PatientAge>43</PatientAge><AgeUnits>YEARS</AgeUnits>"
    recording = opened(after(content, "<PatientDemographics>", age))
    assert (filter_of(recording)[0], recording.person.age_years) == (hz, 43)


def test_scp_gives_its_filter_and_an_age_with_its_unit(opened, ecg_mv):
    tags = struct.pack("<BHHB", 4, 3, 6, 2) + struct.pack("<BHH", 27, 2, 50)
    recording = opened(files.scp(ecg_mv, {1: tags}))
    assert (filter_of(recording)[0], recording.person) == (0.5, Person(age_years=0.5))


def test_sierra_gives_the_filter_of_its_samples_and_a_stated_age(opened, ecg_mv):
    content = after(files.sierra(ecg_mv), "<parsedwaveforms", ' hipass="0.15"')
    age = '<age defaultage="50"><years>61</years></age>'
    recording = opened(after(content, "<generalpatientdata>", age))
    assert (filter_of(recording)[0], recording.person.age_years) == (0.15, 61)


def test_aecg_gives_the_cut_off_of_its_high_pass_and_not_of_its_low_pass(opened, ecg_mv):
    variables = "".join(
        f'<controlVariable><controlVariable><code code="MDC_ECG_CTL_VBL_ATTR_FILTER_{kind}"/>'
        '<component><controlVariable><code code="MDC_ECG_CTL_VBL_ATTR_FILTER_CUTOFF_FREQ"/>'
        f'<value value="{hz}" unit="Hz"/></controlVariable></component>'
        "</controlVariable></controlVariable>"
        for kind, hz in (("LOW_PASS", 150), ("HIGH_PASS", 0.5))
    )
    assert filter_of(opened(after(files.aecg(ecg_mv), "<series>", variables)))[0] == 0.5


@pytest.mark.parametrize(
    ("comment", "years"),
    [
        ("Age: 56", 56),
        ("<age>: >89", 89),
        ("Age: 300", 90),
        ("Age: NaN", None),
        ("Age: -1", None),
        ("Age: 0", None),
        ("Age: 999", None),
        ("Dosage: 30", None),
    ],
)
def test_wfdb_gives_an_age_that_a_person_can_have(write_wfdb, comment, years):
    assert read(write_wfdb(comments=[comment])).person == (years and Person(age_years=years))
