import io
import zipfile
from datetime import timedelta

import edfio
import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from webapp.ecg.batches import sorting, tasks
from webapp.ecg.batches.models import Batch, Item
from webapp.ecg.recordings.models import Recording


def edf(number, name="X", seed=0):
    samples = np.random.default_rng(seed).normal(size=500)
    signal = edfio.EdfSignal(samples, 250, label="I", physical_dimension="mV")
    return edfio.Edf([signal], patient=edfio.Patient(code=number, name=name)).to_bytes()


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def work():
    for model, task in ((Batch, tasks.sort), (Item, tasks.read)):
        for row in model.objects.filter(state="queued"):
            task(str(row.pk))
            task(str(row.pk))


def outcomes():
    return {item.name: item.outcome or item.state for item in Item.objects.all()}


@pytest.fixture
def anna(add_patient):
    return add_patient("Synthetic", "Anna", identifier="4711")


@pytest.fixture
def send(clinician):
    def post(files, url=None):
        ecg = [SimpleUploadedFile(name, content) for name, content in files.items()]
        clinician.post(url or reverse("batches:upload"), {"ecg": ecg, "condition": "load"})
        work()
        return Batch.objects.get()

    return post


@pytest.fixture
def confirm_all(clinician):
    def confirm():
        url = reverse("batches:confirm", args=[Batch.objects.get().pk])
        clinician.post(url, {"item": [item.pk for item in Item.objects.all()]})
        work()

    return confirm


def test_every_file_has_an_outcome_and_only_confirmed_matches_are_saved(
    send, anna, add_patient, other_site, confirm_all, clinician, tmp_path
):
    add_patient("Stranger", identifier="99", site=other_site)
    header = "r 1 250 500\nr.dat 16 200 16 0 0 0 0 I\n"
    members = {
        "a.edf": edf("004711"),
        "b.edf": edf("4711"),
        "c.edf": edf("4711", "Other_Body", 1),
        "../../d.edf": edf("99", seed=2),
        "e.txt": "1\n2\n" * 500,
        "f.edf": b"to be damaged",
        "4711/r.hea": header,
        "4711/r.dat": np.arange(500, dtype="<i2").tobytes(),
        "lone/r.hea": header,
        "__MACOSX/._a.edf": b"\0",
    }
    archive = zipped(members).replace(b"to be damaged", b"it is damaged")
    batch = send({"z.zip": archive, "cut.zip": archive[:99], "empty.csv": b""})
    assert outcomes() == {
        "z.zip/a.edf": "ready",
        "z.zip/b.edf": "duplicate",
        "z.zip/c.edf": "conflict",
        "z.zip/d.edf": "unmatched",
        "z.zip/e.txt": "question",
        "z.zip/f.edf": "failed",
        "z.zip/4711/r.hea": "ready",
        "z.zip/lone/r.hea": "failed",
        "cut.zip": "failed",
        "empty.csv": "failed",
    }
    assert not list(tmp_path.parent.glob("**/d.edf"))
    assert not Recording.objects.exists()
    confirm_all()
    confirm_all()
    saved = anna.recordings.filter(condition="load")
    assert sorted(each.originals.count() for each in saved) == [1, 2]
    assert {each.job.queue for each in saved} == {"long"}
    page = clinician.get(batch.get_absolute_url()).text
    assert "2 of 10 saved" in page
    assert "r.dat is missing" in page


def test_a_file_is_settled_by_hand_once_and_then_its_copy_goes(
    send, anna, clinician, settings, django_capture_on_commit_callbacks
):
    send({"notes.txt": b"1\n2\n" * 500})
    url = reverse("batches:settle", args=[Item.objects.get().pk])
    assert str(anna.pk) in clinician.post(url, {"query": "anna"}).text
    assert "How the file begins" in clinician.post(url, {"patient": anna.pk}).text
    answers = {"patient": anna.pk, "condition": "rest", "rate_hz": 250, "unit": "mV"}
    with django_capture_on_commit_callbacks(execute=True):
        for _ in range(2):
            clinician.post(url, answers | {"save": "", "save_again": "on"})
    assert anna.recordings.get().duration_s == 4
    assert not list((settings.MEDIA_ROOT / "batches").iterdir())


def test_a_batch_for_one_patient_still_checks_each_identity(send, anna):
    files = {"a.edf": edf("X"), "b.edf": edf("5", seed=1)}
    send(files, reverse("batches:upload_for", args=[anna.pk]))
    assert outcomes() == {"a.edf": "ready", "b.edf": "conflict"}


def test_a_patient_changed_before_the_save_is_checked_again(send, anna, confirm_all):
    send({"a.edf": edf("4711")})
    anna.identifier = "12"
    anna.save()
    confirm_all()
    assert outcomes() == {"a.edf": "conflict"}


def test_nothing_is_saved_from_a_discarded_batch(send, anna, clinician, confirm_all):
    batch = send({"a.edf": edf("4711")})
    clinician.post(reverse("batches:discard", args=[batch.pk]))
    confirm_all()
    assert not Recording.objects.exists()
    assert "Discarded" in clinician.get(batch.get_absolute_url()).text


def test_the_sweep_takes_up_an_item_whose_worker_died(send, anna):
    send({"a.edf": edf("4711")})
    Item.objects.update(state="running", outcome="", touched_at=timezone.now() - timedelta(hours=1))
    tasks.sweep()
    work()
    assert outcomes() == {"a.edf": "ready"}


@pytest.mark.parametrize("limit", ["MOST_FILES", "limits.MAX_UNPACKED_BYTES"])
def test_a_zip_past_a_limit_is_refused_whole(send, monkeypatch, limit):
    monkeypatch.setattr(f"{sorting.__name__}.{limit}", 1)
    send({"z.zip": zipped({"a": "1", "b": "2"})})
    assert "Upload it in parts" in Item.objects.get().error
