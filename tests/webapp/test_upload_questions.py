"""A missing unit is asked for, and an upload that another overtakes is not saved beside it."""

from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from webapp.ecg.batches import tasks as batch_tasks
from webapp.ecg.batches.models import Batch
from webapp.ecg.recordings import originals
from webapp.ecg.recordings.models import Original, Recording
from webapp.ecg.recordings.services import Upload, add_recording

HOME = reverse("home:upload")
ASKS_UNIT = "does not state the unit"


def table(*heading, dated=True):
    yesterday = timezone.localdate() - timedelta(1)
    lines = [f"Recorded Date,{yesterday} 08:00"] * dated + ["Sample Rate,500 Hz", ",".join(heading)]
    lines += [",".join([value] * len(heading)) for value in ("150.5", "-250.5")] * 2000
    return SimpleUploadedFile("ecg.csv", "\n".join(lines).encode())


def units():
    return [recording.channels[0]["unit"] for recording in Recording.objects.all()]


@pytest.mark.parametrize(("answer", "stored"), [("uV", "mV"), ("counts", "counts")])
def test_the_page_asks_for_a_missing_unit(post_upload, answer, stored):
    page = post_upload(table("I"), unit="")
    assert ASKS_UNIT in page.context["form"].errors["unit"][0]
    assert "How the file begins" in page.text
    assert units() == []
    post_upload(table("I"), unit=answer)
    assert units() == [stored]


@pytest.mark.parametrize("heading", [["I (uV)"], ["I (counts)"], ["I (mV)", "Pleth"]])
def test_it_does_not_ask_if_the_lead_has_one(post_upload, clinician, heading):
    page = clinician.get(post_upload(table(*heading), unit="").url)
    assert "--unit" not in page.text
    assert len(units()) == 1


def test_a_patient_is_asked_for_the_unit_and_the_time_at_once(invited, patient):
    client = invited(patient)
    assert 'name="unit"' not in client.get(HOME).text
    page = client.post(HOME, {"ecg": table("I", dated=False), "condition": "rest"}).text
    assert all(part in page for part in ('name="unit"', 'name="recorded_at"', "I don’t know"))
    answers = {"condition": "rest", "unit": "counts"}
    page = client.post(HOME, {"ecg": table("I", dated=False)} | answers).text
    assert '<option value="counts" selected>' in page
    assert units() == []
    answers["recorded_at"] = "2020-01-01T10:00"
    client.post(HOME, {"ecg": table("I", dated=False)} | answers)
    assert units() == ["counts"]


def test_a_warning_stored_by_the_first_release_loses_its_flag(queued, clinician, site):
    kept = "The file gives a signal with no unit, so its amplitudes are not measured."
    stored = (
        f"{kept} If the values are in mV, uV or V, choose that unit when uploading, or give --unit."
    )
    Recording.objects.update(warnings=["A gap.", stored])
    batch = Batch.objects.create(site=site, uploaded_by=clinician.user)
    batch.items.create(number=0, remark=f"{stored} A gap.")
    import_module("webapp.ecg.batches.migrations.0003_unit_warning").reword(apps, None)
    assert Recording.objects.get().warnings == ["A gap.", kept]
    assert batch.items.get().remark == f"{kept} A gap."


@pytest.fixture
def overtake(monkeypatch, clinician):
    """Return a function after which the next upload, once checked, is overtaken by its copy."""
    store = originals.store

    def arm(person):
        def store_second(*args):
            monkeypatch.setattr(originals, "store", store)
            files = [table("I (uV)")]
            contents = originals.read_files(files, None, None)
            add_recording(clinician.user, person, Upload(files, contents))
            return store(*args)

        monkeypatch.setattr(originals, "store", store_second)

    return arm


def test_an_overtaken_upload_asks_before_it_saves_again(overtake, post_upload, patient, settings):
    overtake(patient)
    assert "already has this recording" in post_upload(table("I (uV)"), save_again="").text
    stored = [path.as_posix() for path in settings.MEDIA_ROOT.rglob("original-*")]
    assert stored == [Original.objects.get().file.path]
    post_upload(table("I (uV)"), save_again="on")
    assert Recording.objects.count() == 2


def test_an_overtaken_home_upload_shows_the_first(overtake, invited, patient):
    client = invited(patient)
    overtake(patient)
    sent = client.post(HOME, {"ecg": table("I (uV)"), "condition": "rest"})
    assert sent.url == reverse("home:recording", args=[Recording.objects.get().pk])


def test_a_patient_is_not_told_whose_upload_overtook(overtake, invited, patient, add_patient):
    client = invited(patient)
    overtake(add_patient("Neighbour"))
    page = client.post(HOME, {"ecg": table("I (uV)"), "condition": "rest"}).text
    assert "cannot be added here" in page
    assert "Neighbour" not in page
    assert not patient.recordings.exists()


def test_an_overtaken_program_is_told_of_the_first(overtake, by_token, clinician, patient):
    overtake(patient)
    url = f"/api/v1/patients/{patient.pk}/recordings"
    answer = by_token(clinician.user).post(url, {"file": table("I (uV)")})
    assert answer.status_code == 409
    assert answer.json()["existing_ids"] == [str(Recording.objects.get().pk)]


@pytest.fixture
def batch_item(clinician, patient):
    """Return a function that uploads a batch of one file, and gives its item once it is read."""

    def upload(file, unit=""):
        url = reverse("batches:upload_for", args=[patient.pk])
        clinician.post(url, {"ecg": file, "condition": "rest", "unit": unit})
        batch = Batch.objects.latest("created_at")
        batch_tasks.sort(str(batch.pk))
        batch_tasks.read(str(batch.items.get().pk))
        return batch.items.get()

    return upload


def test_a_batch_asks_for_a_missing_unit(batch_item, patient):
    item = batch_item(table("I"))
    assert (item.outcome, item.patient) == ("question", patient)
    assert ASKS_UNIT in item.remark
    assert batch_item(table("I"), unit="counts").outcome == "ready"


def test_an_overtaken_item_of_a_batch_is_a_duplicate(overtake, batch_item, clinician, patient):
    item = batch_item(table("I (uV)"))
    clinician.post(reverse("batches:confirm", args=[item.batch_id]), {"item": item.pk})
    overtake(patient)
    batch_tasks.read(str(item.pk))
    item.refresh_from_db()
    assert (item.state, item.outcome) == ("done", "duplicate")
    assert item.recording == Recording.objects.get()
    assert not item.batch.is_closed
