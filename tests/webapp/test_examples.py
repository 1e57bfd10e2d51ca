from django.urls import reverse
from django.utils import timezone

from webapp.acquisition.recorders import tokens
from webapp.acquisition.recorders.models import Recorder
from webapp.ecg.recordings.models import Recording
from webapp.operations.examples import tasks
from webapp.operations.examples.depot import WORKERS
from webapp.operations.examples.people import PEOPLE
from webapp.people.accounts.models import STAFF_ROLES
from webapp.people.patients.models import Patient
from webapp.workplace.screening.models import Entry


def test_each_example_tells_its_story_through_the_pipeline(clinician, work):
    for _ in range(2):
        clinician.post(reverse("examples:load"))
    tasks.decide_screenings()
    assert not Entry.objects.exists()
    work()
    for _ in range(2):
        tasks.decide_screenings()
    assert Patient.objects.filter(is_synthetic=True).count() == len(PEOPLE) + len(WORKERS)

    def results(name):
        rest = Recording.objects.filter(patient__given_name=name, condition="rest")
        return [recording.result for recording in rest.reverse()]

    assert {result.verdict for result in results("Steady")} == {"normal"}
    rising = [result.job.recording.assessment.verdict for result in results("Rising")]
    assert (rising[0], rising[-1]) == ("normal", "attention")
    assert results("Borderline")[0].verdict == "borderline"
    assert [result.tone for result in results("Slowing")] == ["normal", "attention", "urgent"]
    assert Recording.objects.filter(job__result__is_urgent=True).count() == 2
    assert [result.tone for result in results("Infarction")] == ["normal", "urgent"]
    departure = results("Departure")[-1]
    assert (departure.verdict, departure.job.recording.standing.status) == ("normal", "above")
    assert results("Extrasystoles")[-1].atypical_count >= 3
    assert [result.verdict for result in results("Inverted T")][1::2] == ["unreadable", "attention"]
    (twelve,) = results("Twelve leads")
    assert len(twelve.job.recording.studies.get().summary["leads"]) == 12
    assert twelve.atypical_count
    assert results("Pulse wave")[0].job.recording.studies.get().summary["kept"] >= 30

    calls = sum(len(worker.calls) for worker in WORKERS)
    assert Entry.objects.filter(kind="decision", is_synthetic=True).count() == calls
    unusual = Entry.objects.exclude(kind="decision", decision="fit")
    assert list(unusual.values_list("badge", "kind", "decision")) == [
        ("EX05", "decision", "refer"),
        ("EX05", "outcome", "fit"),
        ("EX04", "decision", "repeat"),
        ("EX01", "correction", "fit"),
        ("EX05", "decision", "refer"),
    ]
    assert results("Symmetric T")[-1].beta_t > 0.72
    reasons = Entry.objects.filter(badge="EX03").last().reasons
    assert "β_T is within this person’s accepted norm." in reasons
    board = clinician.get(reverse("journal:board")).context
    assert [count for _, count, _ in board["tiles"]] == [3, 0, 2, 1, 0]
    clinician.post(reverse("examples:remove"))
    assert not Entry.objects.exists()
    assert not Patient.objects.exists()


def test_removal_takes_the_examples_and_their_files_and_nothing_else(
    clinician, queued, settings, django_capture_on_commit_callbacks
):
    clinician.post(reverse("examples:load"))
    with django_capture_on_commit_callbacks(execute=True):
        clinician.post(reverse("examples:remove"))
    assert (Patient.objects.get(), Recording.objects.get()) == (queued.patient, queued)
    left = [str(path) for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]
    assert left == [queued.originals.get().file.path]


def test_a_real_recording_cannot_be_filed_under_an_example(clinician, add_patient, ecg_file):
    url = reverse("recordings:upload", args=[add_patient("Example", is_synthetic=True).pk])
    data = {"ecg": ecg_file(), "condition": "rest", "rate_hz": 500, "unit": "mV"}
    assert clinician.post(url, data).status_code == 404
    assert not Recording.objects.exists()


def test_the_simulated_recorder_and_real_ones_never_share_a_patient(clinician, patient, site):
    clinician.post(reverse("examples:load"))
    example, simulated = Patient.objects.filter(is_synthetic=True)[0], Recorder.objects.get()
    real = Recorder.objects.create(site=site, name="Room 2")
    tokens.issue(real)
    Recorder.objects.update(connection="socket", last_contact_at=timezone.now())
    for person, recorders in ((patient, (simulated, real)), (example, (real, simulated))):
        for recorder, count in zip(recorders, (0, 1), strict=True):
            data = {"recorder": recorder.pk, "length_s": 30, "condition": "rest"}
            clinician.post(reverse("live:start", args=[person.pk]), data)
            assert person.live_sessions.count() == count
    clinician.post(reverse("examples:remove"))
    assert Recorder.objects.get() == patient.live_sessions.get().recorder == real


def test_no_real_device_can_be_paired_as_the_simulated_recorder(member, site):
    staff = member(site, *STAFF_ROLES)
    staff.post(reverse("examples:load"))
    url = reverse("recorders:code", args=[Recorder.objects.get().pk])
    assert staff.post(url, {"driver": "serial"}).status_code == 404
