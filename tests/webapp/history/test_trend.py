import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from webapp.clinical.history import trend
from webapp.clinical.history.models import Note
from webapp.clinical.norms import decisions, services
from webapp.people.audit.models import Entry


@pytest.fixture
def show(clinician, patient):
    return lambda **query: clinician.get(patient.get_absolute_url(), query)


def values(page):
    return [[p["value"] for p in group["points"]] for group in page.context["trend"]["groups"]]


def test_unlike_recordings_are_apart_and_each_runs_by_time_of_recording(record, show):
    record(0.9, condition="load")
    record(0.62, 0.63, day=5)
    record(0.61, None)
    record(0.4, day=1, lead="II")
    record(0.5, day=2, device="Chest strap")
    assert values(show()) == [[0.61, 0.62, 0.63], [0.4], [0.5], [0.9]]
    assert show().context["trend"]["unmeasured"] == 1


def test_a_point_carries_the_band_that_it_was_judged_against(record, patient):
    record(0.5, 0.5, 0.5, 0.5, 0.7)
    (group,) = trend.series(patient)["groups"]
    *first, last = group["points"]
    assert [point["band"] for point in first] == [None] * 4
    assert (sum(last["band"]) / 2, last["departs"]) == (pytest.approx(0.5), True)


@pytest.mark.parametrize("key", list(trend.MEASURES)[1:])
def test_another_measure_has_neither_threshold_nor_band(record, show, key):
    record(*[0.6] * 5, **{key: 42})
    page = show(measure=key)
    assert values(page) == [[42] * 5]
    assert page.context["trend"]["threshold"] is None
    assert not any(point["band"] for point in page.context["trend"]["groups"][0]["points"])
    assert {recording.chosen for recording in page.context["page"]} == {42}


def test_a_period_is_in_the_sites_days_and_a_bad_one_hides_nothing(record, show, site):
    site.time_zone = "Pacific/Honolulu"
    site.save()
    # 08:00 UTC is the evening before.
    record(0.60, 0.61, 0.62, 0.63)
    page = show(start="2020-01-01", end="2020-01-02")
    assert (values(page), len(page.context["page"])) == ([[0.61, 0.62]], 2)
    assert "No recording in this period" in show(start="2021-01-01").text
    for start, end in (("2020-01-02", "2020-01-01"), ("soon", ""), ("", "9999-12-31")):
        page = show(start=start, end=end, measure="unknown")
        assert "errorlist" in page.text
        assert values(page) == [[0.60, 0.61, 0.62, 0.63]]


def test_a_note_stays_text_and_is_audited(clinician, patient, record, show):
    record(0.6)
    note = {"date": "2020-01-01", "text": "</script><b>Bisoprolol"}
    for _ in range(2):
        clinician.post(reverse("history:add_note", args=[patient.pk]), note)
    assert trend.series(patient)["notes"] == [note | {"number": 1}]
    assert "<b>Bisoprolol" not in show().text
    assert "Bisoprolol" not in show(start="2020-01-02").text
    clinician.post(reverse("history:remove_note", args=[Note.objects.get().pk]))
    assert "Bisoprolol" not in show().text
    assert Entry.objects.filter(action__in=("added_note", "removed_note")).count() == 2


def test_the_query_count_does_not_grow_with_the_history(clinician, patient, record, show):
    counts = []
    for day, length in ((0, 6), (10, 60)):
        first, *_ = record(*[0.6] * length, day=day, device=f"Model {day}")
        decisions.exclude(clinician.user, first, "Fever")
        decisions.restart(clinician.user, patient, first.recorded_at, "Treatment")
        patient.dated_notes.create(date=first.recorded_at.date(), made_by=clinician.user)
        show()
        with CaptureQueriesContext(connection) as queries:
            show()
            services.refresh(patient)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_next_page_keeps_the_measure_and_the_period(record, show):
    record(*[0.6] * 25)
    table = show(measure="qtc_ms", start="2020-01-03").text.split('action="#recordings"')[1]
    assert 'name="measure" value="qtc_ms"' in table
    assert 'name="start" value="2020-01-03"' in table
    assert 'data-key="next" value="2"' in table
