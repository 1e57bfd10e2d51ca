"""A person of whom every table holds something, and a view of all that is stored."""

import io
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest
from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

from webapp.clinical.review import services as review
from webapp.clinical.review.models import Dismissal
from webapp.ecg.batches import store
from webapp.ecg.recordings import originals
from webapp.ecg.recordings.services import Upload, add_recording
from webapp.exchange.api.tokens import services as tokens
from webapp.lab.classifier.models import Label
from webapp.workplace.roster.models import Draft, Employee
from webapp.workplace.screening import entries
from webapp.workplace.screening import services as screenings


@pytest.fixture
def record(clinician, ecg_file, work):
    def add(person, file_name="ecg.csv", lead="I", **model):
        samples = ecg_file(duration_s=10, **model).read().partition(b"\n")[2]
        heading = '"{}"\n'.format(lead.replace('"', '""'))
        files = [ContentFile(heading.encode() + samples, name=file_name)]
        upload = Upload(files, originals.read_files(files, 500, "mV"), rate_hz=500, unit="mV")
        recording = add_recording(clinician.user, person, upload)
        work()
        recording.refresh_from_db()
        assert recording.result, recording.job.error
        return recording

    return add


@pytest.fixture
def sign(clinician):
    def signed(recording, text):
        recording.refresh_from_db()
        review.sign(clinician.user, recording.pk, text, review.fingerprint(recording))

    return signed


@pytest.fixture
def screen(clinician):
    def decide(person, recording, text=str):
        roster = {field: text(field) for field in ("badge", "department", "job")}
        employee = Employee.objects.create(patient=person, site=person.site, **roster)
        visit = screenings.begin(clinician.user, employee, None)
        visit.complaints = text("ills")
        visit.save()
        screenings.attach(visit, recording)
        return entries.decide(clinician.user, visit, "refer", text("why"))

    return decide


@pytest.fixture
def whole_person(add_patient, clinician, site, record, sign, screen, invited):
    """Return a function that makes one. `text` gives the words for a field from its tag."""

    def make(text):
        user, now = clinician.user, timezone.now()
        person = add_patient(
            text("family"),
            text("given"),
            identifier=text("number"),
            notes=text("notes"),
            birth_date=date(1961, 2, 3),
        )
        recording = record(person, text("file"), text("lead"))
        recording.device = text("device")
        recording.save(update_fields=["device"])
        sign(recording, text("report"))
        sign(recording, text("amend"))
        entry = screen(person, recording, text)
        entries.correct(user, entry, "refer", text("slip"))
        person.dated_notes.create(date=now.date(), text=text("note"), made_by=user)
        person.restarts.create(starts_at=now, reason=text("restart"), made_by=user)
        person.acceptances.create(lead=text("lead"), device=text("device"), made_by=user)
        recording.exclusions.create(reason=text("exclude"), made_by=user)
        recording.corrections.create(job=recording.job, author=user, remark=text("remark"))
        recording.revisions.create(kind="edit", author=user, reason=text("revise"))
        recording.moves.create(reason=text("move"), moved_by=user)
        Label.objects.create(recording=recording, name=text("label"))
        Dismissal.objects.create(
            job=recording.jobs.create(state="failed"), reason=text("aside"), dismissed_by=user
        )
        site.reanalyses.create(total=1, ended_at=now).steps.create(recording=recording)
        record(person, text("file"), heart_rate_bpm=110)

        study = recording.studies.create(site=site, kind="none", state="done")
        study.arrays = default_storage.save(
            f"studies/{study.pk}.npz", io.BytesIO(text("arrays").encode())
        )
        study.save()
        batch = site.batches.create(patient=person, uploaded_by=user, state="done")
        batch.files = [store.keep(batch, text("sent"), ContentFile(text("bytes").encode()))]
        batch.save()
        batch.items.create(
            number=0,
            files=batch.files,
            patient=person,
            person=text("stated"),
            state="done",
            outcome="conflict",
        )
        Draft.objects.create(
            site=site, uploaded_by=user, name="staff.csv", content=f"name\n{person}".encode()
        )

        recorder = site.recorders.create(name=text("recorder"), assigned_to=person)
        session = recorder.sessions.create(patient=person, started_by=user, length_s=30)
        session.frames.create(sequence=1, data=text("frame").encode())
        at_home = invited(person)
        tokens.issue(at_home.user, text("token"))
        at_home.user.recovery_codes.create(sha256=text("code"))
        at_home.user.sign_ins.create(session_key=person.pk.hex, expires_at=now)
        AccessAttempt.objects.create(username=at_home.user.username, failures_since_start=1)
        for model in (AccessLog, AccessFailureLog):
            model.objects.create(username=at_home.user.username)
        # Refused, so that it waits in the clinician's session.
        clinician.post(
            reverse("review:sign", args=[recording.pk]), {"text": text("kept"), "seen": "old"}
        )
        return SimpleNamespace(person=person, recording=recording, at_home=at_home)

    return make


@pytest.fixture
def everything(settings):
    """Return a function that reads every row of every table, and every stored file."""

    def read():
        found = {}
        for model in apps.get_models(include_auto_created=True):
            for row in model._base_manager.values("pk", *(f.attname for f in model._meta.fields)):
                found[model._meta.label, row["pk"]] = {
                    key: bytes(value) if isinstance(value, memoryview) else value
                    for key, value in row.items()
                }
        for session in Session.objects.all():
            found["sessions.Session", session.pk] = session.get_decoded()
        for path in Path(settings.MEDIA_ROOT).rglob("*"):
            if path.is_file():
                found["file", str(path)] = path.read_bytes()
        return found

    return read
