import re

import pytest
from django.urls import reverse
from django.utils import timezone

import analysis
from webapp.clinical.norms import decisions
from webapp.clinical.norms.models import Standing
from webapp.clinical.review.models import Dismissal, Report, Urgency
from webapp.ecg.recordings import originals, results
from webapp.ecg.recordings.models import Job, Recording
from webapp.lab.classifier.models import Label
from webapp.operations.backup import after_upgrade
from webapp.people.audit.models import Action, Entry


@pytest.fixture
def move(clinician, patient):
    def post(recording, target, **fields):
        data = {"move": "", "source": patient.pk, "target": target.pk, "reason": "Wrong chart"}
        return clinician.post(reverse("review:move", args=[recording.pk]), data | fields)

    return post


def test_both_norms_follow_a_move(recorded, move, add_patient, patient):
    other = add_patient("Other")
    recordings = [recorded(day) for day in range(1, 6)]
    assert Standing.objects.get(pk=recordings[4].pk).status == "within"
    move(recordings[3], other)
    assert Standing.objects.get(pk=recordings[4].pk).status == "learning"
    assert Standing.objects.get(pk=recordings[3].pk).needed == 3
    entries = Entry.objects.filter(recording_id=recordings[3].pk, action__startswith="moved")
    assert set(entries.values_list("action", "patient_id")) == {
        (Action.MOVED_RECORDING_OUT, patient.pk),
        (Action.MOVED_RECORDING_IN, other.pk),
    }


def test_a_signed_recording_moves_with_an_amendment_and_is_reviewed_again(
    recorded, move, add_patient, clinician, open_form, listed
):
    recording = recorded(1)
    open_form(clinician, recording)("Fine.")
    stale = open_form(clinician, recording)
    move(recording, add_patient("Other"))
    report = Report.objects.get()
    assert (report.patient_name, report.latest.patient_name) == ("Testpatient, Synthetic", "Other")
    assert "Wrong chart" in report.latest.text
    assert "Nothing was signed" in stale("Meant for the first person.").text
    assert listed(urgency=Urgency.CHANGED.value) == [recording]
    open_form(clinician, recording)("Holds for this person too.")
    assert listed() == []


def test_a_result_that_arrives_after_a_move_counts_for_the_new_person(
    queued, move, add_patient, listed
):
    job = Job.objects.select_related("recording__patient").get()
    move(queued, add_patient("Other"))
    results.save(job, analysis.analyze(originals.read_stored(job.recording)))
    assert listed(urgency=Urgency.NORMAL.value) == [queued]
    assert Standing.objects.get().recording.patient.family_name == "Other"


def test_a_move_that_makes_no_sense_is_refused(
    queued, move, add_patient, patient, other_site, clinician
):
    other, stranger = add_patient("Other"), add_patient("Otherwhere", site=other_site)
    example = add_patient("Other example", is_synthetic=True)
    found = clinician.post(reverse("review:move", args=[queued.pk]), {"query": "other"})
    assert found.context["matches"] == [other]
    assert move(queued, stranger).status_code == 404
    assert "between an example and a real person" in move(queued, example).text
    assert "under this person already" in move(queued, patient).text
    assert "Someone has moved" in move(queued, other, source=example.pk).text
    assert (
        "required"
        in move(queued, other, reason="", query="other").context["form"].errors["reason"][0]
    )
    assert Recording.objects.get().patient == patient


def test_nothing_typed_about_one_person_follows_the_recording(
    recorded, move, add_patient, patient, clinician, open_form
):
    recording, other, user = recorded(1), add_patient("Other"), clinician.user
    open_form(clinician, recording)("Known zqx-infarction.")
    decisions.exclude(user, recording, "zqx-undone")
    decisions.include(user, recording)
    decisions.exclude(user, recording, "had zqx-fever")
    recording.corrections.create(job=recording.job, author=user, remark="zqx-tremor")
    recording.revisions.create(kind="withdrawal", author=user, reason="zqx-stairs")
    failed = recording.jobs.create(state="failed")
    Dismissal.objects.create(job=failed, reason="zqx-pacemaker " * 50, dismissed_by=user)
    Label.objects.create(recording=recording, name="zqx-diabetes")

    move(recording, other)

    fhir = reverse("exports:recording", args=[recording.pk, "fhir"])
    for url in (other.get_absolute_url(), recording.get_absolute_url(), fhir):
        assert "zqx-" not in clinician.get(url).text
    assert Standing.objects.get().recording.patient == other
    kept = re.findall(r"zqx-(\w+)", clinician.get(patient.get_absolute_url()).text)
    assert set(kept) == {"infarction", "fever", "tremor", "stairs", "pacemaker"}


def test_a_failure_that_was_set_aside_waits_again_for_the_right_person(
    queued, move, add_patient, clinician, open_form, listed
):
    Job.objects.update(state="failed")
    open_form(clinician, queued)("Recorded her again.")
    assert listed() == []
    move(queued, add_patient("Other"))
    assert listed(urgency=Urgency.FAILED.value) == [queued]


def test_an_upgrade_hands_back_what_followed_a_recording_before(
    recorded, move, add_patient, patient, clinician
):
    recording, other = recorded(1), add_patient("Other")
    typed_at = timezone.now()
    move(recording, other)
    recording.exclusions.create(reason="had fever", made_by=clinician.user, made_at=typed_at)
    recording.corrections.create(job=recording.job, author=clinician.user, remark="Theirs")
    for _run in range(2):
        after_upgrade.apply_current_rules()
    assert "had fever" in patient.dated_notes.get().text
    assert not recording.exclusions.exists()
    assert (recording.corrections.get().remark, recording.moves.get().reason) == (
        "Theirs",
        "Wrong chart",
    )


@pytest.mark.parametrize("view", ["norms:exclude", "norms:restart_from", "recordings:withdraw"])
def test_a_form_opened_before_a_move_saves_nothing_for_the_next_person(
    view, queued, move, add_patient, clinician
):
    url = reverse(view, args=[queued.pk])
    opened_with = clinician.get(url).context["stale"].opened_with
    move(queued, add_patient("Other"))
    typed = {"reason": "had fever", "starts_at": "2024-01-01T09:00", "opened_with": opened_with}
    page = clinician.post(url, typed).text
    assert "Not saved" in page
    assert 'value="had fever"' in page
