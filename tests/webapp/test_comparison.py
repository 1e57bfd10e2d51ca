from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from analysis.simulator.model import Shape
from webapp.clinical.comparison.load_test import examination_of
from webapp.ecg.recordings.models import Recording
from webapp.people.audit.models import Action, Entry


@pytest.fixture
def record(analysed, ecg_file):
    def make(minutes_ago, beta_t=0.6, bpm=66, condition="rest", lead="I", amplitude=1, **fields):
        file = ecg_file(shape=Shape().with_beta_t(beta_t), heart_rate_bpm=bpm, lead=lead)
        if not amplitude:
            file.file.truncate(0)
            file.write(b"I\n" + b"0.1\n" * 10_000)
            file.seek(0)
        at = timezone.now() - timedelta(minutes=minutes_ago)
        return analysed(file, condition=condition, recorded_at=at.isoformat(), **fields)

    return make


def compare(client, recording, other=None):
    query = {"with": other} if other else {}
    return client.get(reverse("comparison:compare", args=[recording.pk]), query)


def load_test(client, recording):
    return client.get(reverse("comparison:load_test", args=[recording.pk]))


def test_a_real_change_exceeds_the_uncertainty_and_an_unchanged_value_does_not(record, clinician):
    earlier, later = record(900, beta_t=0.6, bpm=66), record(5, beta_t=0.85, bpm=69)
    for page in (compare(clinician, later), compare(clinician, earlier, later.pk)):
        rows = {row.measure.key: row for row in page.context["differences"]}
        assert rows["beta_t"].change == pytest.approx(0.25, abs=0.02)
        assert rows["beta_t"].exceeds
        assert rows["beta_t"].from_intervals
        assert rows["heart_rate_bpm"].change == pytest.approx(3, abs=1)
        assert not rows["heart_rate_bpm"].exceeds
        assert not page.context["warnings"]
    viewed = Entry.objects.filter(action=Action.VIEWED_RECORDING)
    assert {entry.recording_id for entry in viewed} == {earlier.pk, later.pk}


def test_a_like_recording_is_preferred_and_an_unlike_one_brings_warnings(record, clinician):
    like, unlike = record(900), record(600, condition="load", lead="II", unit="counts")
    Recording.objects.filter(pk=unlike.pk).update(device="<b>Other</b>")
    latest = record(5)
    assert compare(clinician, latest).context["other"] == like
    page = compare(clinician, latest, unlike.pk)
    for words in ("leads differ", "devices differ (&lt;b&gt;", "conditions differ", "own height"):
        assert words in page.text
    for cycle in page.context["overlay"]["cycles"]:
        assert max(cycle["z"]) - min(cycle["z"]) == pytest.approx(1, abs=0.001)


def test_an_unreadable_recording_is_not_called_unchanged(record, clinician):
    record(900)
    assert "No value can be compared" in compare(clinician, record(5, amplitude=0)).text


def test_only_the_same_persons_recordings_can_be_compared(record, clinician, add_patient):
    own, foreign = record(5), record(900)
    Recording.objects.filter(pk=foreign.pk).update(patient=add_patient("Other"))
    assert "Nothing to compare yet" in compare(clinician, own).text
    assert compare(clinician, own, foreign.pk).status_code == 404
    assert compare(clinician, own, "nonsense").status_code == 404


def test_a_load_test_leads_from_part_to_part_and_says_how_far_values_recovered(record, clinician):
    rest = record(30, beta_t=0.6, bpm=60)
    assert 'name="condition" value="load"' in load_test(clinician, rest).text
    record(22, condition="load", amplitude=0)
    assert 'name="condition" value="load"' in load_test(clinician, rest).text
    record(20, beta_t=0.9, bpm=100, condition="load")
    assert 'name="condition" value="recovery"' in load_test(clinician, rest).text
    record(15, beta_t=0.75, bpm=70, condition="recovery")
    page = load_test(clinician, rest)
    (_, rate), (_, beta_t) = page.context["examination"].recoveries()
    assert rate.percent == pytest.approx(75, abs=3)
    assert beta_t.percent == pytest.approx(50, abs=10)
    assert f"Recovered by {rate.percent} %" in page.text
    assert "Next part" not in page.text


def test_parts_are_grouped_by_their_own_times_and_no_response_gives_no_share(record):
    recovery, rest = record(15, condition="recovery"), record(30)
    other_visit, load = record(300, condition="load"), record(20, bpm=68, condition="load")
    examination = examination_of(recovery)
    assert examination.parts == [rest, load, recovery]
    assert examination_of(other_visit).parts == [other_visit]
    (_, rate), _ = examination.recoveries()
    assert rate.percent is None
