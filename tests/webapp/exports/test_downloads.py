import io
import re
import zipfile
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wfdb
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.findings.catalogue import finding
from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION
from analysis.simulator.model import Model, Shape, simulate
from tests.harness.lead_files import (
    CLASS_SCORES,
    MACHINE,
    add_to_report,
    as_upload,
    make_old,
    synthetic_leads,
    without_signal,
)
from webapp.ecg.recordings.models import Recording
from webapp.exchange.exports.catalogue import FOR_PATIENT, FOR_RECORDING
from webapp.people.audit.models import Action, Entry


def table(response):
    return pd.read_csv(io.BytesIO(response.content))


def test_every_export_is_offered_and_audited_and_its_name_names_nobody(
    analysed, export, clinician, patient
):
    file = as_upload(synthetic_leads())
    file.name = "Synthetic.Testpatient"
    recording = analysed(file)
    for subject, names, action in (
        (recording, FOR_RECORDING, Action.EXPORTED_RECORDING),
        (patient, FOR_PATIENT, Action.EXPORTED_HISTORY),
    ):
        page = clinician.get(subject.get_absolute_url()).text
        for name in names:
            assert f'/{name}/"' in page
            response = export(subject, name)
            pattern = rf'attachment; filename="ecg(-[a-z]+-|_){subject.pk.hex[:8]}\.[a-z.]+"'
            assert re.fullmatch(pattern, response["Content-Disposition"])
            assert "testpatient" not in response["Content-Disposition"]
            assert (b"Testpatient" in response.content) == (name == "fhir") or name == "pdf"
            entry = Entry.objects.first()
            assert (entry.action, entry.detail, entry.patient_id) == (action, name, patient.pk)
    assert export(patient, "edf").status_code == 404


def test_a_record_comes_back_untouched_and_as_a_signal_with_its_beats(analysed, export, tmp_path):
    truth = simulate(Model(duration_s=12))
    samples = np.outer(truth.recording.channels[0].samples, [1, -0.5])
    wfdb.wrsamp("a", 500, ["mV"] * 2, ["I", "aVR"], samples, fmt=["16"] * 2, write_dir=tmp_path)
    sent = {path.name: path.read_bytes() for path in tmp_path.glob("a.*")}
    files = [SimpleUploadedFile(*file) for file in sent.items()]
    recording = analysed(files, recorded_at="2024-03-05T09:30")

    archive = zipfile.ZipFile(io.BytesIO(export(recording, "original").content))
    assert {name: archive.read(name) for name in archive.namelist()} == sent

    zipfile.ZipFile(io.BytesIO(export(recording, "wfdb").content)).extractall(tmp_path)
    name = str(tmp_path / f"ecg_{recording.pk.hex[:8]}")
    record = wfdb.rdrecord(name)
    np.testing.assert_allclose(record.p_signal, samples, atol=1e-4)
    assert record.base_datetime == datetime(2024, 3, 5, 9, 30)
    assert wfdb.rdann(name, "qrs").sample / 500 == pytest.approx(truth.beat_times_s, abs=0.01)

    cycles = table(export(recording, "cycles"))
    assert list(cycles.time_s) == pytest.approx(truth.beat_times_s, abs=0.01)
    intervals_ms = 1000 * np.diff(truth.beat_times_s)
    assert list(cycles.since_previous_ms[1:]) == pytest.approx(intervals_ms, abs=5)
    assert list(cycles.label != "typical") == list(cycles.atypical == 1)


def test_the_trend_lists_every_recording_in_order(analysed, post_upload, ecg_file, export, patient):
    for day, beta_t in ((9, 0.9), (2, 0.6)):
        file = ecg_file(duration_s=12, shape=Shape().with_beta_t(beta_t))
        analysed(file, recorded_at=f"2024-03-0{day}T09:00")
    post_upload(ecg_file(), recorded_at="2024-03-20T09:00")
    Recording.objects.update(device="=cmd()")
    trend = table(export(patient, "trend"))
    assert list(trend.recorded_at) == [f"2024-03-{day:02} 09:00:00" for day in (2, 9, 20)]
    assert list(trend.verdict) == ["No findings", "Borderline", "No result"]
    assert list(trend.beta_t) == pytest.approx([0.6, 0.9, np.nan], abs=0.05, nan_ok=True)
    assert set(trend.device) == {"'=cmd()"}


def test_without_a_result_there_is_the_signal_and_no_report(queued, export):
    stored = Path(queued.originals.get().file.path).read_bytes()
    assert export(queued, "original").content == stored
    assert list(table(export(queued, "csv"))) == ["time (s)", "I (mV)"]
    # Nobody said when it was recorded.
    assert b"Startdate X" in export(queued, "edf").content
    for name in ("annotations", "cycles", "pdf", "fhir"):
        assert "no result to export" in export(queued, name, follow=True).text


@pytest.mark.parametrize("name", ["original", "edf"])
def test_a_changed_or_lost_original_is_never_handed_out(queued, export, name):
    path = Path(queued.originals.get().file.path)
    path.write_bytes(path.read_bytes().replace(b"1", b"2", 1))
    assert "stored file is damaged" in export(queued, name, follow=True).text
    path.unlink()
    assert "stored file is missing" in export(queued, name, follow=True).text
    assert not Entry.objects.filter(action=Action.EXPORTED_RECORDING)


def test_the_tables_carry_each_lead_and_the_machines_word(analysed, export, patient):
    make_old(old := analysed(as_upload(synthetic_leads()), recorded_at="2024-03-01T09:00"))
    channels = without_signal(synthetic_leads(ACUTE_INFERIOR_INFARCTION), "V3")
    recording = analysed(as_upload(channels), medication="=Aspirin")
    turned = asdict(finding("inverted_t", leads=("V4", "V5")))
    add_to_report(recording, machine=MACHINE, class_scores=CLASS_SCORES, findings=[turned])

    leads = table(export(recording, "leads")).set_index("lead")
    assert leads.st_mv["II"] == pytest.approx(0.28, abs=0.06)
    assert list(leads.index[leads.derived == 1]) == ["III", "aVR", "aVL", "aVF"]
    assert list(leads.index[leads.read == 0]) == ["V3"]
    assert list(leads.index[leads.findings == "inverted_t"]) == ["V4", "V5"]
    assert table(export(old, "leads")).empty

    before, now = (row for _, row in table(export(patient, "trend")).iterrows())
    assert before[["qrs_axis_deg", "infarction_score", "machine_acute"]].isna().all()
    assert (now.infarction_score, now.machine_acute, now.machine_qt_ms) == (0.91, 1, 517)
    assert (now.findings, now.medication) == ("inverted_t (V4, V5)", "'=Aspirin")
    assert (before.leads_read, now.leads_read) == ("I", "I, II, V1, V2, V4, V5, V6")


def test_the_annotations_lie_beside_the_record_and_come_alone(analysed, ecg_file, export, tmp_path):
    recording = analysed(ecg_file(duration_s=20))
    run = {"kind": "trigeminy", "start_s": 5, "end_s": 12, "heart_rate_bpm": 66}
    add_to_report(recording, rhythm="sinus", episodes=[run])
    zipfile.ZipFile(io.BytesIO(export(recording, "wfdb").content)).extractall(tmp_path)
    name = tmp_path / f"ecg_{recording.pk.hex[:8]}"
    assert export(recording, "annotations").content == name.with_suffix(".ann").read_bytes()
    found = wfdb.rdann(str(name), "ann")
    assert found.fs == wfdb.rdheader(str(name)).fs == 500
    changes = [(n, note) for n, note in zip(found.sample, found.aux_note, strict=True) if note]
    assert changes == [(0, "(N"), (2500, "(T"), (6000, "(N")]
    beats_s = found.sample[np.array(found.symbol) != "+"] / 500
    cycles = table(export(recording, "cycles"))
    assert beats_s == pytest.approx(cycles.time_s, abs=0.002)
    assert cycles.columns[-1] == "kind"
