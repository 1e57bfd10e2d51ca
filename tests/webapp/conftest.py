from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from analysis.simulator.model import Model, simulate
from webapp.ecg.recordings import tasks
from webapp.ecg.recordings.models import Job, Recording
from webapp.ecg.studies import tasks as study_tasks
from webapp.ecg.studies.models import Study
from webapp.exchange.api.tokens import services as tokens
from webapp.people.accounts.models import Membership, Role, Site, User
from webapp.people.patients.models import Patient
from webapp.people.patients.services import save_patient


@pytest.fixture(autouse=True)
def own_folders(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.SCRATCH_DIR = tmp_path


@pytest.fixture
def password():
    return "a long test password"


@pytest.fixture
def site():
    return Site.objects.create(name="Test clinic", time_zone="Europe/Kyiv")


@pytest.fixture
def other_site():
    return Site.objects.create(name="Other clinic")


@pytest.fixture
def member(password):
    """Return a function that gives a signed-in client; its `user` holds the roles at the site."""

    def make(site, *roles):
        user = User(username=f"user{User.objects.count()}", full_name="Test User")
        user.set_password(password)
        user.save()
        for role in roles:
            Membership.objects.create(user=user, site=site, role=role)
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        client.user = user
        return client

    return make


@pytest.fixture
def clinician(member, site):
    return member(site, Role.CLINICIAN)


@pytest.fixture
def add_patient(clinician, site):
    def add(family_name, given_name="", **fields):
        patient = Patient(family_name=family_name, given_name=given_name, **{"site": site} | fields)
        save_patient(clinician.user, patient)
        return patient

    return add


@pytest.fixture
def patient(add_patient):
    return add_patient("Testpatient", "Synthetic")


@pytest.fixture
def ecg_file():
    """Return a function that gives a synthetic table with no time column; `truth` is its source."""

    def make(name="ecg.csv", **model):
        truth = simulate(replace(Model(duration_s=20), **model))
        (channel,) = truth.recording.channels
        rows = "%.4f\n" * len(channel.samples) % tuple(channel.samples.tolist())
        file = SimpleUploadedFile(name, f"{channel.name}\n{rows}".encode())
        file.truth = truth
        return file

    return make


@pytest.fixture
def post_upload(clinician, patient):
    def post(files, headers=None, **fields):
        data = {"ecg": files, "condition": "rest", "rate_hz": 500, "unit": "mV"}
        # Many tests make a history of one file.
        data |= {"save_again": "on"} | fields
        url = reverse("recordings:upload", args=[patient.pk])
        return clinician.post(url, data, headers=headers)

    return post


@pytest.fixture
def work():
    """Return a function that does a worker's part. The browser tests use a real one."""

    def run():
        for job in Job.objects.filter(state=Job.State.QUEUED):
            tasks.analyse(str(job.pk))
        for study in Study.objects.filter(state=Study.State.QUEUED):
            study_tasks.compute(str(study.pk))

    return run


@pytest.fixture
def queued(post_upload, ecg_file):
    post_upload(ecg_file())
    return Recording.objects.get()


@pytest.fixture
def analysed(post_upload, work):
    def upload_and_analyse(file, **fields):
        response = post_upload(file, **fields)
        assert response.status_code == 302, response.context["form"].errors
        work()
        recording = Recording.objects.latest("uploaded_at")
        assert recording.result, recording.job.error
        return recording

    return upload_and_analyse


@pytest.fixture
def invited(clinician, password):
    """Return a function that invites a patient, and gives the client that used the link."""

    def invite(person):
        client = Client()
        client.link = clinician.post(reverse("home:invite", args=[person.pk])).context["link"]
        client.post(client.link, {"new_password1": password, "new_password2": password})
        client.user = User.objects.get(pk=client.session["_auth_user_id"])
        return client

    return invite


@pytest.fixture
def by_token():
    """Return a function that gives a client with no session, and a new token of the user's."""

    def make(user):
        return Client(headers={"Authorization": f"Bearer {tokens.issue(user, 'Test')}"})

    return make
