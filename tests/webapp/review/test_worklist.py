from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from analysis.simulator.model import Interference
from webapp.clinical.review.models import Urgency
from webapp.core.jobs.running import MAX_ATTEMPTS
from webapp.ecg.recordings import changes, tasks
from webapp.ecg.recordings.models import Job, Recording

WORKLIST = "/worklist/"


@pytest.fixture
def failed(post_upload, ecg_file, work):
    post_upload(ecg_file(), recorded_at="2024-03-20T09:00")
    recording = Recording.objects.latest("uploaded_at")
    file = recording.originals.get().file
    file.storage.delete(file.name)
    work()
    return Recording.objects.get(pk=recording.pk)


def test_the_most_urgent_come_first_and_nothing_drops_out(
    failed, recorded, listed, clinician, post_upload, ecg_file
):
    normal, symmetric = recorded(1), recorded(2, 0.9)
    slow, older_slow, urgent = (
        recorded(day, heart_rate_bpm=bpm) for day, bpm in ((6, 43), (5, 43), (7, 34))
    )
    noise = recorded(4, interference=Interference(white_mv=1.0, tremor_mv=1.5))
    post_upload(ecg_file())
    pending = Recording.objects.latest("uploaded_at")
    assert listed() == [urgent, older_slow, slow, failed, noise, symmetric, normal, pending]
    page = clinician.get(WORKLIST).text
    assert urgent.result.reason in page
    assert page.count('class="status urgent"') == 1
    assert failed.job.error in page
    assert noise.result.reason in page
    assert normal.result.outline in page


def test_a_departure_from_the_norm_outranks_no_findings(recorded, listed, clinician):
    usual = [recorded(day, 0.42) for day in range(1, 5)]
    departing = recorded(5, 0.65)
    assert departing.result.verdict == "normal"
    assert listed() == [departing, *usual]
    assert "Above the norm" in clinician.get(WORKLIST).text


def test_a_job_that_the_sweep_gives_up_on_is_listed_as_failed(queued, listed):
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.update(state=Job.State.RUNNING, attempts=MAX_ATTEMPTS, touched_at=long_ago)
    tasks.sweep()
    assert listed(urgency=Urgency.FAILED.value) == [queued]


def test_a_failure_leaves_only_with_a_reason_and_returns_when_tried_again(
    failed, listed, clinician, open_form
):
    open_form(clinician, failed)(" ")
    assert listed() == [failed]
    assert "Recorded again." in open_form(clinician, failed)("Recorded again.").text
    assert listed() == []
    clinician.post(reverse("recordings:retry", args=[failed.pk]))
    assert listed() == [failed]


def test_filters_are_in_the_address_and_say_what_they_hide(
    recorded, analysed, ecg_file, listed, clinician, other_site
):
    old, today = recorded(1, heart_rate_bpm=43), analysed(ecg_file(), condition="load")
    assert listed(urgency=Urgency.ATTENTION.value) == [old]
    assert listed(days=1) == listed(condition="load") == [today]
    assert "The filters hide 1 waiting recording." in clinician.get(WORKLIST, {"days": 1}).text
    assert listed(days="x", urgency="0", site=other_site.pk, page="9") == [old, today]


def test_a_new_installation_offers_the_examples(clinician):
    assert "Load example data" in clinician.get("/", follow=True).text


def test_the_pages_ask_as_many_queries_for_many_as_for_few(
    recorded, add_patient, patient, clinician, open_form
):
    def queries(recording):
        counts = []
        for url in (WORKLIST, "/patients/", *(x.get_absolute_url() for x in (patient, recording))):
            # The first viewing writes to the audit log.
            clinician.get(url)
            with CaptureQueriesContext(connection) as captured:
                assert clinician.get(url).status_code == 200
            counts.append(len(captured))
        return counts

    first, _ = recorded(1), recorded(2)
    open_form(clinician, first)("Signed.")
    few = queries(first)
    for day in range(3, 11):
        recording = recorded(day)
        open_form(clinician, first)(f"Amended on day {day}.")
        if day % 2:
            recording.patient = add_patient(f"Person {day}")
            recording.save()
            changes.announce(recording.patient)
    assert queries(first) == few
    assert max(few) <= 30
