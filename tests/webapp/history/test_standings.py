import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from analysis.simulator.model import Shape
from webapp.clinical.norms import services
from webapp.clinical.norms.models import Exclusion, Restart, Standing
from webapp.people.audit.models import Entry

USUAL = (0.49, 0.50, 0.50, 0.51)
LEARNING = ["learning"] * 4


def actions():
    return [a for a in Entry.objects.reverse().values_list("action", flat=True) if "norm" in a]


def test_no_findings_is_qualified_when_the_recording_departs(clinician, record, analysed, ecg_file):
    record(*(value - 0.05 for value in USUAL))
    recording = analysed(ecg_file(shape=Shape().with_beta_t(0.65)))
    page = clinician.get(recording.get_absolute_url()).text
    verdict = page.split('id="verdict"')[1].split("</section>")[0]
    assert "No findings" in verdict
    assert "above their norm of 0.45" in verdict
    assert "Above the norm" in clinician.get(reverse("patients:list")).text
    clinician.post(reverse("norms:exclude", args=[recording.pk]), {"reason": "<b>Fever</b>"})
    page = clinician.get(recording.get_absolute_url()).text
    assert "above their norm" not in page
    assert "Above the norm" not in clinician.get(reverse("patients:list")).text
    assert "&lt;b&gt;Fever" in page


def test_both_pages_count_down_to_the_norm(clinician, patient, record, analysed, ecg_file):
    recording = analysed(ecg_file())
    for day, words in enumerate(("needs 3 more", "needs 2 more", "needs one more")):
        for subject in (patient, recording):
            assert words in clinician.get(subject.get_absolute_url()).text
        record(0.6, day=day)
    assert "from 4 recordings" in clinician.get(patient.get_absolute_url()).text


@pytest.mark.parametrize(
    ("unlike", "status"),
    [
        ({"lead": "i"}, "above"),
        ({"lead": "II"}, "learning"),
        ({"device": "Chest strap"}, "learning"),
        ({"condition": "load"}, None),
        ({"verdict": "unreadable"}, None),
    ],
)
def test_only_like_recordings_are_compared(record, standings, unlike, status):
    record(*USUAL)
    record(0.9, day=4, **unlike)
    assert standings() == [*LEARNING, status]


def test_the_order_of_upload_does_not_matter_between_different_times(record, add_patient):
    visits = [(0, 0.5), (1, 0.52), (2, 0.49), (3, 0.51), (4, 0.7), (5, 0.55), (6, 0.8), (7, 0.5)]
    found = []
    for order in (visits, visits[::-1], visits[1::2] + visits[::2]):
        person = add_patient("Other")
        for day, value in order:
            record(value, day=day, person=person)
        rows = Standing.objects.filter(recording__patient=person)
        rows = rows.order_by("recording__recorded_at")
        found.append(list(rows.values_list(*services.FIELDS)))
    assert found[0] == found[1] == found[2]
    assert [row[0] for row in found[0][4:]] == ["above", "within", "above", "within"]


def test_an_exclusion_needs_a_reason_and_can_be_undone(clinician, record, standings):
    first, *_ = record(*USUAL, 0.8)
    url = reverse("norms:exclude", args=[first.pk])
    assert clinician.post(url, {"reason": " "}).context["form"].errors
    for reason in ("Fever", "Second thoughts"):
        clinician.post(url, {"reason": reason})
    assert standings() == [None, *LEARNING]
    for _ in range(2):
        clinician.post(reverse("norms:include", args=[first.pk]))
    assert standings() == [*LEARNING, "above"]
    assert actions() == ["excluded_from_norm", "included_in_norm"]
    assert Exclusion.objects.get().reason == "Fever"
    assert not Entry.objects.filter(detail__contains="Fever")


def test_a_restart_makes_a_new_norm_and_can_be_undone(clinician, patient, record, standings):
    changed = record(*USUAL, 0.5, *[0.8] * 5)[5]
    url = reverse("norms:restart_from", args=[changed.pk])
    assert 'value="2020-01-06T10:00"' in clinician.get(url).text
    refused = clinician.post(url, {"starts_at": "2999-01-01T00:00", "reason": ""})
    assert set(refused.context["form"].errors) == {"starts_at", "reason"}
    for _ in range(2):
        clinician.post(url, {"starts_at": "2020-01-06T10:00", "reason": "New treatment"})
    assert standings() == [*LEARNING, "within"] * 2
    assert [group.norm.centre for group in services.current(patient)] == [0.8]
    clinician.post(reverse("norms:undo_restart", args=[Restart.objects.get().pk]))
    assert standings() == [*LEARNING, "within", *["above"] * 5]
    assert Entry.objects.filter(action__in=("restarted_norm", "undid_restart")).count() == 2


def test_a_restart_after_the_last_recording_leaves_no_norm(clinician, patient, record):
    record(*USUAL)
    data = {"starts_at": "2020-02-01T00:00", "reason": "Operation"}
    page = clinician.post(reverse("norms:restart", args=[patient.pk]), data, follow=True)
    assert "needs 4 more" in page.text
    assert page.context["trend"]["groups"][0]["band"] is None


def test_a_refresh_writes_only_what_changed(patient, record):
    *_, last = record(*USUAL * 10)
    last.standing.delete()
    for expected in (1, 0):
        with CaptureQueriesContext(connection) as queries:
            services.refresh(patient)
        writes = [q["sql"] for q in queries if q["sql"].startswith(("INSERT", "UPDATE", "DELETE"))]
        assert [sql.count("'within'") for sql in writes] == [1] * expected


def test_recordings_of_one_moment_are_judged_in_the_order_of_upload(record):
    """In the order of their values, the lowest four would make the norm."""
    *first, last = [record(value, day=0)[0] for value in (0.70, 0.72, 0.69, 0.71, 0.40)]
    assert {Standing.objects.get(pk=each.pk).status for each in first} == {"learning"}
    standing = Standing.objects.get(pk=last.pk)
    assert (standing.status, standing.centre) == ("below", 0.705)
