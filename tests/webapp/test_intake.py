"""The questions that stand between a file and a patient's history."""

import io
import zipfile
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from analysis.recording import Person
from webapp.ecg.recordings import identity, originals
from webapp.ecg.recordings.models import Recording
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient

BORN = date(1970, 5, 4)


def watch_file(name="Synthetic Testpatient", value=1):
    head = f'Name,{name}\nDate of Birth,"4 May 1970"\nRecorded Date,2024-01-02 10:00:00 +0000\n'
    head += 'Device,"Watch5,1"\nSample Rate,512 hertz\n'
    text = f"{head}Lead,Lead I\nUnit,µV\n\n" + f"{value}.5\n-2.5\n" * 2000
    return SimpleUploadedFile("ecg.csv", text.encode())


@pytest.mark.parametrize(
    ("stated", "differing"),
    [
        (Person("00-4711", "MUELLER", "A.", BORN, "female"), []),
        (Person(family_name="Anna Maria Müller"), []),
        (Person("ANON01", "Anonymous", "Patient", date(1900, 1, 1)), []),
        (Person("000000000", "DOE", "JOHN"), []),
        (Person(family_name="Мюллер", birth_date=BORN), []),
        (Person(family_name="Мюллер"), ["name"]),
        (Person("4711", "Müller", "Berta"), ["name"]),
        (Person("4712", "Müller", "Anna"), ["identifier"]),
        (Person(None, "Anonymous", None, date(1970, 4, 5), "male"), ["birth_date", "sex"]),
    ],
)
def test_only_a_real_difference_of_identity_counts(stated, differing):
    patient = Patient(
        family_name="Müller", given_name="Anna", identifier="4711", birth_date=BORN, sex="female"
    )
    assert identity.differences(stated, patient) == differing


def test_another_name_stops_until_that_very_file_is_confirmed(post_upload):
    response = post_upload(watch_file("Other Body"))
    assert "Other Body" in response.text
    tick = response.context["form"].fingerprint
    post_upload(watch_file("Third Body"), same_person=tick)
    assert not Recording.objects.exists()
    post_upload(watch_file("Other Body"), same_person=tick)
    entry = Entry.objects.get(action=Action.OVERRODE_IDENTITY)
    assert entry.recording_id == Recording.objects.get().pk
    assert entry.detail.endswith("differ in name.")


def test_a_copy_is_noticed_zipped_or_not_and_at_its_own_site_only(
    post_upload, ecg_file, queued, add_patient, other_site
):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("renamed.csv", ecg_file().read())
    zipped = SimpleUploadedFile("ecg.zip", packed.getvalue())
    assert "This patient already has" in post_upload(zipped, save_again="").text
    Recording.objects.update(patient=add_patient("Neighbour"))
    assert "saved for Neighbour" in post_upload(ecg_file(), save_again="", unit="uV").text
    Recording.objects.update(patient=add_patient("Stranger", site=other_site))
    assert post_upload(ecg_file(), save_again="").status_code == 302


def test_a_patient_at_home_overrules_nothing_and_learns_of_nobody(
    invited, patient, add_patient, post_upload
):
    post_upload(watch_file())
    Recording.objects.update(patient=add_patient("Neighbour"))
    client = invited(patient)
    for file, said in (
        (watch_file("Other Body", 2), "differ in name"),
        (watch_file(), "cannot be"),
    ):
        data = {"ecg": file, "condition": "rest", "save_again": "on"}
        page = client.post(reverse("home:upload"), data).text
        assert said in page
        assert "Neighbour" not in page
    assert not patient.recordings.exists()


def test_an_unclear_column_is_previewed_and_the_worker_reads_the_chosen_one(post_upload):
    def table():
        rows = "".join(f"{n % 7}.125,{n % 5}.75\n" for n in range(3000))
        return SimpleUploadedFile("two.csv", f"left,right\n{rows}".encode())

    page = post_upload(table()).text
    assert '<option value="right">' in page
    assert "<td>1.125</td><td>1.75</td>" in page
    post_upload(table(), column="right")
    (channel,) = originals.read_stored(Recording.objects.get()).channels
    assert list(channel.samples[:2]) == [0.75, 1.75]
