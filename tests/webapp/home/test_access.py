"""Inviting a patient, and what they can send and see."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.models import Role
from webapp.people.patients.models import Patient

TODAY, UPLOAD = reverse("home:today"), reverse("home:upload")


def watch_file(when):
    head = f"Recorded Date,{when:%Y-%m-%d %H:%M:%S %z}\n" if when else ""
    text = f"{head}Sample Rate,512 hertz\nLead,Lead I\nUnit,µV\n\n" + "1.5\n-2.5\n" * 4000
    return SimpleUploadedFile("ecg.csv", text.encode())


def upload(client, file, **fields):
    return client.post(UPLOAD, {"ecg": file, "condition": "rest"} | fields)


def is_dead(link):
    return "no longer works" in Client().get(link).text


def test_a_link_works_once_and_inviting_again_ends_the_old_sign_in(at_home, invited, patient):
    assert at_home.get("/").url == TODAY
    assert is_dead(at_home.link)
    again = invited(patient)
    assert again.user == at_home.user
    assert (at_home.get(TODAY).status_code, again.get(TODAY).status_code) == (302, 200)


def test_ending_access_ends_the_sign_in_and_any_link(at_home, clinician, invited, patient):
    end = reverse("home:end", args=[patient.pk])
    clinician.post(end)
    assert at_home.get(TODAY).url.startswith("/sign-in/")
    link = clinician.post(reverse("home:invite", args=[patient.pk])).context["link"]
    assert not is_dead(link)
    clinician.post(end)
    assert invited(patient).get(TODAY).status_code == 200
    assert is_dead(link)


def test_an_archived_patient_can_send_nothing(at_home, clinician, patient):
    clinician.post(reverse("patients:archive", args=[patient.pk]))
    upload(at_home, watch_file(timezone.now()))
    assert "has ended" in at_home.get(TODAY).text
    assert not Recording.objects.exists()


def test_a_patient_sees_nobody_else_at_their_site(at_home, send, patient, invited, add_patient):
    recording = send(0.5)
    url = reverse("home:recording", args=[recording.pk])
    neighbour = invited(add_patient("Neighbour"))
    assert at_home.get(url).status_code == 200
    assert neighbour.get(url).status_code == 404
    assert neighbour.get(url, headers={"X-Fragment": "1"}).status_code == 404
    page = neighbour.get(TODAY).text
    assert patient.family_name not in page
    assert str(recording.pk) not in page
    assert at_home.get(recording.get_absolute_url()).status_code == 404


def test_an_administrator_learns_no_name_from_a_patients_account(at_home, member, site, patient):
    at_home.get(TODAY)
    administrator = member(site, Role.ADMINISTRATOR)
    log = administrator.get(reverse("audit:list")).text
    assert at_home.user.username in log
    assert patient.family_name not in log
    assert administrator.post(reverse("staff:reset", args=[at_home.user.pk])).status_code == 404


@pytest.mark.parametrize("name", ["ecg_2021-12-17.csv", "ecg_2024-01-24.csv"])
def test_a_real_watch_export_is_kept_once_and_is_not_taken_for_today(
    shared_data, at_home, work, told, name
):
    Patient.objects.update(family_name="Person", given_name="Test")
    for _ in range(2):
        with (shared_data / "formats" / "apple_watch" / name).open("rb") as file:
            upload(at_home, file)
    work()
    recording = Recording.objects.get()
    assert (recording.is_from_home, recording.device) == (True, "Apple Watch5,1")
    assert recording.result.verdict != "unreadable"
    assert told() in ("old", "old_unseen")


def test_a_file_needs_a_time_that_has_passed(at_home):
    assert "in the future" in upload(at_home, watch_file(timezone.now() + timedelta(1))).text
    assert 'name="recorded_at"' in upload(at_home, watch_file(None)).text
    assert not Recording.objects.exists()
    upload(at_home, watch_file(None), recorded_at="2020-01-01T10:00")
    assert Recording.objects.get().recorded_at.isoformat() == "2020-01-01T08:00:00+00:00"


def test_a_file_that_cannot_be_read_is_refused_with_the_cause(at_home, ecg_file):
    assert "does not say how it was recorded" in upload(at_home, ecg_file()).text
    assert "PDF" in str(
        upload(at_home, SimpleUploadedFile("a.pdf", b"%PDF-1.4\n")).context["form"].errors
    )
    assert not Recording.objects.exists()
