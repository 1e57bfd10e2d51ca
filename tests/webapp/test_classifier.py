import html
import io
import re
from importlib import import_module
from uuid import uuid4

import numpy as np
import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from openpyxl import Workbook

from analysis import ALGORITHM_VERSION
from webapp.ecg.studies import tasks
from webapp.ecg.studies.models import Study
from webapp.lab.classifier import examples, output, services
from webapp.lab.classifier.models import Classifier, Label, RemovedModel
from webapp.operations.privacy.erasing.services import erase


@pytest.fixture
def add(add_patient, clinician):
    """Return a function that adds a recording whose portrait is an ellipse."""

    def add(name, width=1.0, label="", patient=None, sha256=None):
        patient = patient or add_patient(name)
        recording = patient.recordings.create(
            recorded_at=timezone.now(), uploaded_by=clinician.user, duration_s=30
        )
        recording.originals.create(name=name, size=1, sha256=sha256 or uuid4().hex)
        turn, file = np.linspace(0, 2 * np.pi, 200, endpoint=False), io.BytesIO()
        np.savez(file, outline=width * np.cos(turn) + 1j * np.sin(turn))
        recording.studies.create(
            site=patient.site,
            kind="two_signals",
            state=Study.State.DONE,
            algorithm_version=ALGORITHM_VERSION,
            arrays=ContentFile(file.getvalue(), "studies/outline.npz"),
        )
        services.set_label(clinician.user, recording, label)
        return recording

    return add


@pytest.fixture
def send(clinician, site):
    def post(content):
        file = SimpleUploadedFile("labels.csv", content)
        return clinician.post(reverse("classifier:import", args=[site.pk]), {"file": file}).context

    return post


def labels():
    return dict(Label.objects.values_list("recording__originals__name", "name"))


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def test_a_label_file_reads_however_it_was_saved(add, send):
    add("a.hea"), add("b 1.csv")
    for content in (
        "recording,class\na,Високий\nb 1,Норма\n".encode("utf-8-sig"),
        "sep=;\r\nМітки\r\n№;Клас;Файл\r\n1;Високий;A.HEA\r\n2;Норма;b 1\r\n;;".encode("cp1251"),
        'File name\tLabel\r"C:\\ecg\\a.hea"\t Високий \rb 1.csv\tНорма'.encode("utf-16"),
        "Високий,a\nНорма,b 1".encode(),
        workbook(["record", "group"], ["a", "Високий"], ["b 1", "Норма"]),
    ):
        Label.objects.all().delete()
        assert send(content)["taken"] == 2
        assert labels() == {"a.hea": "Високий", "b 1.csv": "Норма"}


def test_every_row_has_its_outcome(add, add_patient, other_site, send):
    add("new"), add("same", label="High"), add("other", label="Low"), add("torn")
    add("twin"), add("twin"), add("plain").studies.all().delete()
    foreign = add("foreign", patient=add_patient("Foreign", site=other_site))
    expected = {
        "new,high": "Labelled",
        "same,High": "Unchanged",
        "other,High": "Changed from “Low”",
        "same,": "No class",
        "torn,High": "different class",
        "torn,Low": "different class",
        "twin,Low": "2 recordings",
        "plain,Low": "no pulse wave",
        f"{foreign.pk},Low": "No recording",
    }
    rows = send("\n".join(["file,class", *expected]).encode())["rows"]
    for row, words in zip(sorted(rows, key=lambda row: row.number), expected.values(), strict=True):
        assert words in row.outcome
    assert labels() == dict.fromkeys(["new", "same", "other"], "High")


def test_a_file_without_classes_changes_nothing(add, send):
    rows = "".join(f"{add(f'r{at}').pk},{120 + at}\n" for at in range(9))
    assert "9 different classes" in str(send(rows.encode())["error"])
    assert "“class”" in str(send(b"record,systolic,diastolic\nr1,120,80")["error"])
    assert "empty" in str(send(b"")["error"])
    assert labels() == {}


def test_the_downloaded_list_imports_as_it_is(add, send, clinician, site):
    add("a", label="+ve"), add("a", label="0.5")
    listed = clinician.get(reverse("classifier:export", args=[site.pk])).content
    assert [row.outcome for row in send(listed)["rows"]] == ["Unchanged."] * 2


def test_too_few_people_are_told_how_many_more(add, clinician, site, patient):
    for at in range(11):
        add(f"r{at}", label="High", patient=patient)
    add("first", label="Low", sha256="same"), add("again", label="Low", sha256="same")
    page = clinician.post(reverse("classifier:train", args=[site.pk]), follow=True)
    assert "“High” needs 9 more people. “Low” needs 9 more people." in page.text
    assert "1 labelled recording is left out" in page.text
    assert not Classifier.objects.exists()


def test_only_a_model_that_beats_chance_speaks_and_only_of_new_recordings(add, clinician, site):
    known = [add(f"r{at}", 1 + at % 2 + at / 100, ("Narrow", "Wide")[at % 2]) for at in range(20)]
    new = add("new", 2.105, patient=known[0].patient)
    model = services.start_training(clinician.user, site)
    assert "<progress" in clinician.get(model.get_absolute_url()).text
    switch = reverse("classifier:switch", args=[model.pk])
    assert "Only a model that beats" in clinician.post(switch, {"to": "on"}, follow=True).text
    tasks.compute(str(model.study_id))
    assert services.start_training(clinician.user, site) == model
    assert output.classify(new) is None

    clinician.post(switch, {"to": "on"})
    said = output.classify(new)
    assert (said.scores[0][0], said.knows_the_person) == ("Wide", True)
    services.set_label(clinician.user, known[0], "")
    for seen in (known[0], add("copy", 1.0)):
        assert output.classify(seen) == output.Output(model, was_trained_on=True)
    examples.portraits().filter(recording=new).update(algorithm_version="later")
    assert output.classify(new) == output.Output(model, is_outdated=True)
    clinician.post(switch, {"to": "off"})
    assert output.classify(new) is None


@pytest.fixture
def taught(add):
    return [add(f"r{at}", 1 + at % 2 + at / 100, ("Narrow", "Wide")[at % 2]) for at in range(22)]


def opened_with(page):
    return html.unescape(re.search(r'name="opened_with" value="([^"]*)"', page)[1])


def test_a_model_that_an_erasure_took_is_listed_and_keeps_its_number(taught, clinician, site):
    services.start_training(clinician.user, site)
    Classifier.objects.update(is_on=True)
    erase(clinician.user, taught[0].patient_id)
    page = clinician.get(reverse("classifier:site", args=[site.pk])).text
    assert "No model has been trained" not in page
    assert ("Version 1" in page, "was erased" in page) == (True, True)
    assert services.start_training(clinician.user, site).version == 2


def test_models_removed_before_the_upgrade_are_found_in_the_log(taught, clinician, site):
    services.start_training(clinician.user, site).study.delete()
    services.start_training(clinician.user, site).study.delete()
    services.start_training(clinician.user, site)
    services.set_label(clinician.user, taught[0], "")
    services.start_training(clinician.user, site).study.delete()
    import_module("webapp.lab.classifier.migrations.0002_removed_model").find_removed(apps, None)
    assert [each.version for each in RemovedModel.objects.all()] == [2]
    assert services.start_training(clinician.user, site).version == 3


def test_each_recording_that_is_left_out_is_named_with_its_reason(add, clinician, site):
    add("first", label="Low", sha256="same"), add("again", label="Low", sha256="same")
    add("noisy", label="Low").studies.update(state="refused")
    add("slow", label="Low").studies.update(state="queued")
    mistake = add("mistake", label="Low")
    mistake.withdrawn_at = timezone.now()
    mistake.save()
    add("unlabelled").studies.update(state="refused")
    url = reverse("classifier:labels", args=[site.pk]) + "?only=left-out"
    overview = clinician.get(reverse("classifier:site", args=[site.pk])).text
    assert ("4 labelled recordings are left out" in overview, url in overview) == (True, True)
    rows = re.findall(r"<tr>.*?</tr>", clinician.get(url).text, re.DOTALL)[1:]
    expected = {
        "mistake": "withdrawn",
        "slow": "still being drawn",
        "noisy": "no portrait",
        "again": "second upload",
    }
    for row, (name, reason) in zip(rows, expected.items(), strict=True):
        assert (name in row, reason in row) == (True, True)


def test_an_older_tab_does_not_overwrite_a_label(add, clinician):
    recording = add("a", label="Low")
    url = reverse("classifier:label", args=[recording.pk])
    older = {"opened_with": '{"name": ["Low"]}', "name": "Middle"}
    clinician.post(url, older | {"name": "High"})
    page = clinician.post(url, older).text
    assert labels() == {"a": "High"}
    assert ("Not saved" in page, 'value="Middle"' in page) == (True, True)
    clinician.post(url, older | {"opened_with": opened_with(page)})
    assert labels() == {"a": "Middle"}


def test_an_older_tab_does_not_replace_the_model_in_use(taught, clinician, site):
    first = services.start_training(clinician.user, site)
    tasks.compute(str(first.study_id))
    older = {"opened_with": opened_with(clinician.get(first.get_absolute_url()).text), "to": "on"}
    services.set_label(clinician.user, taught[0], "")
    second = services.start_training(clinician.user, site)
    Classifier.objects.filter(pk=second.pk).update(is_on=True)
    url = reverse("classifier:switch", args=[first.pk])
    page = clinician.post(url, older).text
    assert ("Version 2" in page, Classifier.objects.get(is_on=True)) == (True, second)
    clinician.post(url, older | {"opened_with": opened_with(page)})
    assert Classifier.objects.get(is_on=True) == first
