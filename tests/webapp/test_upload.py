import errno
import hashlib
import os
from datetime import UTC, datetime
from pathlib import Path

import edfio
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from webapp.ecg.recordings import forms, tasks
from webapp.ecg.recordings.models import Recording


@pytest.fixture
def edf_file(ecg_file):
    """Two leads, recorded on 3 July 2020 at 14:30 by the wall clock."""
    samples = ecg_file().truth.clean_mv
    start = datetime(2020, 7, 3, 14, 30)
    signals = [edfio.EdfSignal(samples, 500, label=n, physical_dimension="mV") for n in ("I", "II")]
    recording = edfio.Recording(startdate=start.date())
    edf = edfio.Edf(signals, recording=recording, starttime=start.time())
    return SimpleUploadedFile("ecg.edf", edf.to_bytes())


def test_the_original_is_kept_byte_for_byte_under_a_neutral_name(post_upload, ecg_file):
    file = ecg_file("Testpatient.csv")
    sent = file.file.getvalue()
    post_upload(file)
    original = Recording.objects.get().originals.get()
    assert Path(original.file.path).read_bytes() == sent
    assert (original.name, original.sha256) == ("Testpatient.csv", hashlib.sha256(sent).hexdigest())
    assert "Testpatient" not in original.file.name


def test_file_and_folder_are_flushed_before_the_row_exists(post_upload, ecg_file, monkeypatch):
    flushed, fsync = set(), os.fsync

    def spy(descriptor):
        fsync(descriptor)
        if not Recording.objects.exists():
            flushed.add(os.fstat(descriptor).st_ino)

    monkeypatch.setattr(os, "fsync", spy)
    post_upload(ecg_file())
    path = Path(Recording.objects.get().originals.get().file.path)
    assert {path.stat().st_ino, path.parent.stat().st_ino} <= flushed


def test_a_full_disk_is_never_reported_as_saved(post_upload, ecg_file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    page = post_upload(ecg_file()).text
    assert "Not saved" in page
    assert "No space left" in page
    assert not Recording.objects.exists()


def test_an_upload_outlives_a_broker_that_is_down(
    post_upload, ecg_file, monkeypatch, django_capture_on_commit_callbacks
):
    def down(_):
        raise ConnectionError

    monkeypatch.setattr(tasks.analyse, "delay", down)
    with django_capture_on_commit_callbacks(execute=True) as callbacks:
        response = post_upload(ecg_file())
    assert callbacks
    assert response.url == Recording.objects.get().get_absolute_url()


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "is empty"), (b"%PDF-1.7\n\x00\x01\x02" * 40, "PDF")]
)
def test_a_bad_file_gets_its_cause_and_keeps_the_typing(post_upload, content, cause):
    typed = {"recorded_at": "2024-03-01T08:15", "lead": "V5"}
    page = post_upload(SimpleUploadedFile("ecg.bin", content), **typed).text
    assert cause in page
    assert all(f'value="{value}"' in page for value in typed.values())
    assert not Recording.objects.exists()


def test_a_missing_rate_is_asked_for_and_never_assumed(post_upload, ecg_file):
    assert list(post_upload(ecg_file(), rate_hz="").context["form"].errors) == ["rate_hz"]


def test_an_unknown_lead_is_refused_with_those_there_are(post_upload, edf_file):
    assert "I, II" in post_upload(edf_file, lead="V5").context["form"].errors["lead"][0]


def test_lead_and_condition_reach_the_analysis(analysed, edf_file):
    result = analysed(edf_file, lead="ii", condition="load").result
    assert (result.lead, result.options["condition"]) == ("II", "load")


def test_the_time_in_the_file_comes_first_in_the_zone_of_the_site(clinician, post_upload, edf_file):
    response = post_upload(edf_file, recorded_at="2024-03-01T08:15")
    assert Recording.objects.get().recorded_at == datetime(2020, 7, 3, 11, 30, tzinfo=UTC)
    page = clinician.get(response.url).text
    assert "3 Jul 2020, 14:30" in page
    assert "typed one was not used" in page


def test_a_typed_time_is_in_the_zone_of_the_site(post_upload, ecg_file):
    post_upload(ecg_file(), recorded_at="2024-03-01T08:15")
    assert Recording.objects.get().recorded_at == datetime(2024, 3, 1, 6, 15, tzinfo=UTC)


def test_with_no_time_at_all_it_is_now(post_upload, ecg_file):
    before = timezone.now()
    post_upload(ecg_file())
    assert before <= Recording.objects.get().recorded_at <= timezone.now()


def test_a_time_in_the_future_is_refused(post_upload, ecg_file):
    assert "between 1900 and now" in post_upload(ecg_file(), recorded_at="2999-01-01T00:00").text


def test_two_files_of_one_name_are_refused(post_upload, ecg_file):
    assert "same name" in post_upload([ecg_file(), ecg_file()]).text


def test_an_oversized_upload_is_refused_with_the_limit(post_upload, ecg_file, monkeypatch):
    monkeypatch.setattr(forms.UploadForm.base_fields["ecg"], "largest_mb", 0.01)
    assert "larger than 0.01 MB" in post_upload(ecg_file()).text
    assert not Recording.objects.exists()
