import io
import zipfile
from datetime import date, timedelta

import edfio
import numpy as np
import pdfplumber
import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, models, transaction
from django.urls import reverse
from django.utils import timezone

import analysis
from webapp.clinical.review import services as review
from webapp.clinical.review.models import Amendment, Report
from webapp.ecg.batches import tasks as batch_tasks
from webapp.ecg.batches.models import Batch, Item
from webapp.ecg.recordings.services import start_job
from webapp.exchange.printing.recording import recording_pdf
from webapp.operations.privacy.erasing import cleanup, services
from webapp.operations.privacy.models import Erasure
from webapp.operations.privacy.personal_tables import PERSONAL_TABLES
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.audit.models import Entry as AuditEntry
from webapp.people.patients.models import Patient
from webapp.workplace.screening.models import Entry, Gap

MARK = "zqxj"
# Triggers guard these, so their marks come by the product's own copying.
FINAL = ("audit.Entry", "review.Report", "review.Amendment", "screening.Entry")


@pytest.fixture
def erase(clinician):
    def confirm(person, typed=None):
        url = reverse("privacy:erase", args=[person.pk])
        return clinician.post(url, {"family_name": typed or person.family_name}, follow=True)

    return confirm


def holding(stored, text):
    return [key for key, value in stored.items() if text.lower() in f"{key}{value}".lower()]


def mark_the_rest(keys):
    """Put the mark in each free text and JSON field that the fixture left without one."""
    for label, pk in keys:
        if label in (*FINAL, "file", "sessions.Session", "recorders.Recorder"):
            continue
        row = apps.get_model(label)._base_manager.filter(pk=pk)
        for field in row.model._meta.fields:
            value = row.values_list(field.attname, flat=True).get()
            is_text = isinstance(field, models.CharField | models.TextField) and not field.choices
            if is_text and MARK not in (value or "") and field.name != "password":
                row.update(**{field.name: f"{MARK}{value or ''}"[: field.max_length]})
            elif isinstance(field, models.JSONField) and isinstance(value, dict):
                row.update(**{field.name: value | {MARK: MARK}})
            elif isinstance(field, models.JSONField) and value == []:
                row.update(**{field.name: [MARK]})


def test_erasing_leaves_no_trace_and_touches_nobody_else(
    whole_person, everything, erase, clinician
):
    whole_person("other{}".format)
    before = everything()
    # The recorder is the clinic's, and stays.
    made = whole_person(lambda tag: "Home unit" if tag == "recorder" else f"{MARK}{tag}")
    person, account = made.person, made.at_home.user
    mark_the_rest(everything().keys() - before.keys())
    assert [each.name for each in PERSONAL_TABLES if not each.rows(person).exists()] == []
    assert {"file", "sessions.Session", *FINAL[1:]} <= {k for k, _ in holding(everything(), MARK)}

    assert "was erased" in erase(person).text

    after = everything()
    assert holding(after, MARK) == []
    changed = {key for key in before if after.get(key) != before[key]}
    assert {label for label, _ in changed} <= {"sessions.Session", "accounts.SignIn"}
    assert "otherkept" in str(dict(clinician.session))
    left = {label for label, _ in after.keys() - before.keys()}
    by_id_only = {"audit.Entry", "privacy.Erasure", "screening.Gap", "accounts.User"}
    assert left == {*by_id_only, "recorders.Recorder", "reanalysis.Run"}
    assert {label for label, _ in holding(after, person.pk.hex[:8])} <= by_id_only
    assert made.at_home.get(reverse("home:today")).url.startswith("/sign-in/")
    account.refresh_from_db()
    assert not account.is_active
    assert not account.has_usable_password()
    last = AuditEntry.objects.filter(patient_id=person.pk).first()
    assert (last.action, last.actor) == ("erased_patient", clinician.user)


def test_the_page_says_what_goes_and_wants_the_name(patient, record, screen, erase):
    screen(patient, record(patient))
    page = erase(patient, "Someone else")
    assert "not this person’s family name" in page.text
    assert [count for _, count in page.context["preview"].counts] == [1, 1, 1]
    assert Patient.objects.exists()


def test_the_journal_admits_its_gaps_and_stays_closed_to_edits(
    patient, add_patient, record, screen, erase, clinician
):
    screen(patient, record(patient))
    colleague = add_patient("Colleague")
    kept = screen(colleague, record(colleague), "other {}".format)
    erase(patient)
    notice = "1 entry of these shifts was erased"
    assert notice in clinician.get(reverse("journal:entries")).text
    assert notice in clinician.get(reverse("journal:export"), {"format": "csv"}).text
    pdf = clinician.get(reverse("journal:export"), {"format": "pdf"}).content
    assert notice in pdf_words(pdf)
    for rows in (Entry.objects.all(), Gap.objects.all()):
        for tamper in (rows.delete, lambda rows=rows: rows.update(occurred_at=timezone.now())):
            with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
                tamper()
    assert Entry.objects.get() == kept


def pdf_words(pdf):
    with pdfplumber.open(io.BytesIO(pdf)) as read:
        return " ".join(" ".join(page.extract_text() for page in read.pages).split())


def test_a_recording_that_was_moved_away_stays_and_stops_naming_them(
    add_patient, record, sign, screen, erase, everything, clinician
):
    born = date(1961, 2, 3)
    wrong = add_patient("Long", "Zqxjana", identifier="zqxj-77", birth_date=born)
    right = add_patient("Short", "Synthetic")
    recording = record(wrong, "zqxjana_1.csv")
    screen(wrong, recording)
    sign(recording, "Ms Long has a long QT.")
    review.move(clinician.user, recording.pk, wrong.pk, right, "Not ZQXJANA’s, No. zqxj-77")
    signed_at = Report.objects.get().signed_at

    erase(wrong)

    assert holding(everything(), MARK) == holding(everything(), repr(born)) == []
    recording.refresh_from_db()
    printed = pdf_words(recording_pdf(recording))
    assert Report.objects.get().conclusion == "Ms [erased] has a long QT."
    assert "has a long QT" not in printed
    assert "It belongs to Short, Synthetic" in printed
    for shown in (printed, clinician.get(recording.get_absolute_url()).text):
        assert "Another person’s details were erased" in shown
    assert Report.objects.get().signed_at == signed_at
    assert recording.originals.get().file.read()
    with pytest.raises(IntegrityError, match="never changes"), transaction.atomic():
        Amendment.objects.update(text="")


def test_a_recording_that_was_moved_to_them_goes_and_spares_the_other_journal(
    patient, add_patient, record, screen, erase, clinician
):
    screened = add_patient("Colleague")
    recording = record(screened)
    entry = screen(screened, recording)
    review.move(clinician.user, recording.pk, screened.pk, patient, "A slip")
    before = list(Entry.objects.values())
    erase(patient)
    assert list(Entry.objects.values()) == before
    assert not default_storage.exists(f"recordings/{recording.pk}")
    for url in (entry.screening.get_absolute_url(), reverse("screening:referral", args=[entry.pk])):
        assert clinician.get(url).status_code == 200


def test_a_shared_batch_loses_their_files_and_keeps_the_others(
    add_patient, clinician, erase, everything
):
    person = add_patient("Zqxj", "Anna", identifier="4711")
    other = add_patient("Colleague", identifier="4712")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        files = {"zqxj": ("4711", "Zqxj_Anna"), "b": ("4712", "X"), "c": ("X", "Zqxj_Anna")}
        for seed, (name, (code, stated)) in enumerate(files.items()):
            signal = edfio.EdfSignal(
                np.random.default_rng(seed).normal(size=500),
                250,
                label="I",
                physical_dimension="mV",
            )
            edf = edfio.Edf([signal], patient=edfio.Patient(code=code, name=stated))
            archive.writestr(f"{name}.edf", edf.to_bytes())
    sent = {"ecg": SimpleUploadedFile("week.zip", packed.getvalue()), "condition": "rest"}
    clinician.post(reverse("batches:upload"), sent)
    batch = Batch.objects.get()
    batch_tasks.sort(str(batch.pk))
    for item in Item.objects.all():
        batch_tasks.read(str(item.pk))

    erase(person)

    assert holding(everything(), MARK) == []
    assert "week.zip/b.edf" in clinician.get(batch.get_absolute_url()).text
    item = Item.objects.get()
    clinician.post(reverse("batches:confirm", args=[batch.pk]), {"item": item.pk})
    batch_tasks.read(str(item.pk))
    assert other.recordings.count() == 1


def test_only_a_classifier_that_learnt_from_them_goes(patient, site, clinician, erase):
    def trained(version, person):
        study = site.studies.create(kind="classifier", parameters={"examples": [["r", person]]})
        name = default_storage.save(f"studies/{study.pk}.npz", ContentFile(b"network"))
        return site.classifiers.create(
            version=version, study=study, started_by=clinician.user
        ), name

    (_, gone), (model, kept) = trained(1, str(patient.pk)), trained(2, "someone else")
    erase(patient)
    assert site.classifiers.get() == model
    assert (default_storage.exists(gone), default_storage.exists(kept)) == (False, True)


def test_an_analysis_that_is_running_stores_nothing(
    patient, record, clinician, work, everything, monkeypatch
):
    start_job(record(patient), "")
    analyze = analysis.analyze

    def erased_meanwhile(*args, **kwargs):
        services.erase(clinician.user, patient.pk)
        return analyze(*args, **kwargs)

    monkeypatch.setattr(analysis, "analyze", erased_meanwhile)
    work()
    assert not {label for label, _ in everything()} & {"file", "recordings.Result"}


def fail(*_args, **_kwargs):
    raise OSError("The disk is gone.")


def test_a_crash_among_the_rows_loses_nothing(
    patient, record, screen, clinician, everything, monkeypatch
):
    screen(patient, record(patient))
    before = everything()
    monkeypatch.setattr(log, "record", fail)
    with pytest.raises(OSError, match="disk"):
        services.erase(clinician.user, patient.pk)
    assert everything() == before


def test_the_sweep_deletes_files_that_were_left_or_that_came_late(
    patient, record, erase, monkeypatch
):
    folder = f"recordings/{record(patient).pk}"
    with monkeypatch.context() as broken:
        broken.setattr(default_storage, "delete", fail)
        assert "not deleted yet" in erase(patient).text
    assert default_storage.exists(folder)
    # Not possible inside a test's transaction. The browser test reads the real database's bytes.
    monkeypatch.setattr(cleanup, "_rewrite_database", lambda: True)
    cleanup.finish()
    assert not default_storage.exists(folder)
    default_storage.save(f"{folder}/late", ContentFile(b"of a worker that then died"))
    Erasure.objects.update(erased_at=timezone.now() - timedelta(days=1))
    cleanup.finish()
    assert not default_storage.exists(folder)
    assert not Erasure.objects.exists()


def test_a_revision_of_a_recording_moved_away_loses_the_name(
    queued, patient, add_patient, clinician, erase
):
    other = add_patient("Other")
    queued.revisions.create(kind="edit", author=clinician.user, reason="Testpatient had run")
    log.record(clinician.user, Action.MOVED_RECORDING_OUT, patient.site_id, patient.pk, queued.pk)
    other.recordings.add(queued)
    erase(patient)
    assert queued.revisions.get().reason == "[erased] had run"
