import json
from dataclasses import fields
from datetime import date
from typing import get_args

import edfio
import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

import analysis
from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION
from analysis.result import LeadValues
from analysis.signals.leads import STANDARD_LEADS
from tests.harness.lead_files import (
    CLASS_SCORES,
    MACHINE,
    add_to_report,
    as_upload,
    make_old,
    synthetic_leads,
)
from webapp.ecg.recordings.forms import UploadForm
from webapp.ecg.recordings.models import Job, Recording
from webapp.exchange.api.v1.schemas.recordings import PatientFormat, RecordingFormat
from webapp.exchange.exports import catalogue
from webapp.people.audit.models import Action, Entry

STATED = {"rate_hz": 500, "unit": "mV"}
CONTRACT = """
    file algorithm_version sampling_rate_hz duration_s leads lead verdict findings beta_t
    beta_t_interval beta_t_rule t_wave repolarisation_score repolarisation_flag alpha_qrs_deg
    sigma_qrs t_amplitude_mv st_mv heart_rate_bpm pr_ms qrs_ms qt_ms qtc_ms hrv cycles
"""


def test_the_result_is_that_of_the_command(api, patient, ecg_file, work, tmp_path):
    file = ecg_file()
    path = f"recordings/{api.upload(patient, file, **STATED)['id']}"
    assert api.get(path)["job"]["state"] == "queued"
    for early in ("result", "exports/pdf"):
        assert api.get(f"{path}/{early}", 409)["code"] == "result_pending"
    work()
    assert api.get(path)["job"] == {"state": "done", "progress": 1, "error": ""}

    result = api.get(f"{path}/result")
    (tmp_path / "ecg.csv").write_bytes(file.file.getvalue())
    direct = analysis.analyze(analysis.read(tmp_path / "ecg.csv", **STATED)).to_dict()
    expected = json.loads(json.dumps(direct)) | {"file": "ecg.csv", "is_corrected": False}
    assert result.keys() >= set(CONTRACT.split())
    assert result.pop("is_withdrawn") is False
    assert (result.pop("verdict_with_norm"), result.pop("policy")) == (
        result["verdict"],
        "evidence",
    )
    assert result == {key: expected[key] for key in result}
    assert result["beta_t"] == pytest.approx(file.truth.beta_t, abs=0.05)
    assert Entry.objects.filter(action=Action.VIEWED_RECORDING).count() == 1


def test_a_failed_analysis_says_why(api, queued):
    Job.objects.update(state=Job.State.FAILED, error="The stored file is damaged.")
    error = api.get(f"recordings/{queued.pk}/result", 409)
    assert (error["code"], error["message"]) == ("analysis_failed", "The stored file is damaged.")


def test_an_upload_asks_until_nothing_is_left_to_guess(api, patient, ecg_file):
    (channel,) = ecg_file().truth.recording.channels
    rows = "".join(f"{a:.4f},{b:.4f}\n" for a, b in np.c_[channel.samples, channel.samples[::-1]])
    file = SimpleUploadedFile("two.csv", f"left,right\n{rows}".encode())
    known, answers, choices = STATED | {"column": "left"}, {}, {}
    for _ in known:
        error = api.upload(patient, file, 422, **answers)
        field = error["problems"][0]["field"]
        answers[field], choices[error["code"]] = known[field], error["choices"]
    assert choices == {
        "rate_needed": [],
        "unit_needed": ["mV", "uV", "V", "counts"],
        "column_needed": ["left", "right"],
    }
    assert not Recording.objects.exists()

    first = api.upload(patient, file, **answers)
    error = api.upload(patient, file, 409, **answers)
    assert (error["code"], error["existing_ids"]) == ("duplicate_recording", [first["id"]])
    second = api.upload(patient, file, allow_duplicate="true", **answers)
    assert api.get(f"patients/{patient.pk}/recordings")["items"] == [second, first]


def test_another_persons_file_is_stored_only_when_confirmed(api, patient, tmp_path):
    lead = edfio.EdfSignal(np.sin(np.arange(5000) / 50), 500, label="I", physical_dimension="mV")
    person = edfio.Patient(name="Otherperson_Made", birthdate=date(1950, 1, 2))
    edf = edfio.Edf([lead], patient=person, annotations=())
    file = SimpleUploadedFile("other.edf", edf.to_bytes())
    assert api.upload(patient, file, 409)["code"] == "identity_conflict"
    assert not Recording.objects.exists()
    api.upload(patient, file, confirm_identity="true")
    assert Entry.objects.filter(action=Action.OVERRODE_IDENTITY).exists()


@pytest.mark.parametrize(
    ("fields", "status", "code"),
    [
        ({"lead": "V9"}, 422, "lead_needed"),
        ({"recorded_at": "2999-01-01T00:00:00Z"}, 422, "invalid_value"),
        ({"recorded_at": "2020-01-01T00:00:00"}, 400, "invalid_request"),
        ({"conditon": "load"}, 400, "invalid_request"),
    ],
)
def test_a_wrong_answer_is_named(api, patient, ecg_file, fields, status, code):
    error = api.upload(patient, ecg_file(), status, **STATED, **fields)
    assert (error["code"], error["problems"][0]["field"]) == (code, *fields)
    assert not Recording.objects.exists()


def test_what_cannot_be_stored_is_refused(api, patient, add_patient, ecg_file, settings, tmp_path):
    letter = SimpleUploadedFile("letter.txt", b"Dear colleague")
    assert api.upload(patient, letter, 422)["code"] == "file_refused"
    example = add_patient("Example", is_synthetic=True)
    assert api.upload(example, ecg_file(), 409, **STATED)["code"] == "synthetic_patient"
    settings.MEDIA_ROOT = tmp_path / "not a folder"
    settings.MEDIA_ROOT.touch()
    assert api.upload(patient, ecg_file(), 507, **STATED)["code"] == "storage_failed"
    assert not Recording.objects.exists()


def test_the_pages_size_limit_holds(api, patient, ecg_file, monkeypatch):
    monkeypatch.setattr(UploadForm.base_fields["ecg"], "largest_mb", 0.01)
    error = api.upload(patient, ecg_file(), 422, **STATED)
    assert "larger than 0.01 MB" in error["message"]
    assert (error["code"], error["problems"][0]["field"]) == ("file_refused", "file")


def test_the_trend_runs_by_the_time_of_recording_in_the_sites_days(api, patient, ecg_file, work):
    # In Kyiv the first of these is on 2 March.
    for rate, time in ((80, "2024-03-01T23:00:00Z"), (60, "2024-03-01T12:00:00+02:00")):
        api.upload(patient, ecg_file(heart_rate_bpm=rate), recorded_at=time, **STATED)
    trend = f"patients/{patient.pk}/trend"
    assert api.get(trend)["items"] == []
    work()
    early, late = api.get(trend)["items"]
    assert [early["heart_rate_bpm"], late["heart_rate_bpm"]] == pytest.approx([60, 80], abs=2)
    assert early["recorded_at"] == "2024-03-01T10:00:00Z"
    assert early["standing"]["status"] == "learning"
    assert api.get(trend, start="2024-03-02")["items"] == [late]
    api.get(trend, 422, start="2024-03-02", end="2024-03-01")


def test_every_export_of_the_pages_is_served_and_audited(api, analysed, ecg_file):
    assert set(get_args(RecordingFormat)) == catalogue.FOR_RECORDING.keys()
    assert set(get_args(PatientFormat)) == catalogue.FOR_PATIENT.keys()
    file = ecg_file()
    recording = analysed(file)
    paths = [f"recordings/{recording.pk}/exports/{name}" for name in catalogue.FOR_RECORDING]
    paths += [f"patients/{recording.patient_id}/exports/{name}" for name in catalogue.FOR_PATIENT]
    for path in paths:
        entries = Entry.objects.count()
        response = api.client.get(f"/api/v1/{path}")
        assert response["Content-Disposition"].startswith("attachment"), path
        assert Entry.objects.count() == entries + 1, path
        if path.endswith("original"):
            assert response.getvalue() == file.file.getvalue()
    api.get(f"recordings/{recording.pk}/exports/docx", 404)


def test_indication_and_medication_come_back_as_sent(api, patient, ecg_file):
    context = {"indication": "Syncope", "medication": "Digoxin 0.125 mg"}
    assert api.upload(patient, ecg_file(), **STATED, **context).items() >= context.items()
    error = api.upload(patient, ecg_file(), 400, **STATED, medication="x" * 501)
    assert error["problems"][0]["field"] == "medication"


def test_the_result_carries_every_lead_and_an_old_one_has_the_same_keys(api, analysed):
    recording = analysed(as_upload(synthetic_leads(ACUTE_INFERIOR_INFARCTION)))
    add_to_report(recording, machine=MACHINE, class_scores=CLASS_SCORES)
    result = api.get(f"recordings/{recording.pk}/result")
    by_lead = {each["lead"]: each for each in result["lead_values"]}
    assert tuple(by_lead) == STANDARD_LEADS
    assert by_lead["II"].keys() == {field.name for field in fields(LeadValues)}
    assert by_lead["II"]["st_mv"] == pytest.approx(0.28, abs=0.06)
    assert 0 < result["axes_deg"]["qrs"] < 90
    assert (result["machine"], result["class_scores"]) == (MACHINE, CLASS_SCORES)

    make_old(recording)
    old = api.get(f"recordings/{recording.pk}/result")
    assert old.keys() == result.keys()
    added = [old[key] for key in ("lead_values", "axes_deg", "class_scores", "machine")]
    assert added == [[], None, None, None]
