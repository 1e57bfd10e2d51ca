import os
from datetime import timedelta
from pathlib import Path

import pytest
from django.urls import reverse
from django.utils import timezone

import analysis
from webapp.core.jobs.running import MAX_ATTEMPTS
from webapp.ecg.recordings import originals, results, tasks
from webapp.ecg.recordings.models import Job, Result


@pytest.fixture
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(tasks.analyse, "delay", messages.append)
    return messages


def fall_silent(state, **fields):
    Job.objects.update(state=state, touched_at=timezone.now() - timedelta(minutes=5), **fields)


def test_a_task_delivered_twice_gives_one_result(queued):
    for _ in range(2):
        tasks.analyse(str(queued.job_id))
    result = Result.objects.get()
    assert (result.algorithm_version, result.job.attempts) == (analysis.ALGORITHM_VERSION, 1)
    assert result.options["thresholds"]["beta_t"] == 0.72


def test_two_runs_that_both_finish_leave_one_result_and_its_files(queued, settings):
    found = analysis.analyze(originals.read_stored(queued))
    for _ in range(2):
        results.save(queued.job, found)
    kept = {str(path) for path in settings.MEDIA_ROOT.rglob("*.*")}
    result = Result.objects.get()
    assert kept == {result.signal.path, result.recorded.path, result.arrays.path}


@pytest.mark.parametrize("state", [Job.State.QUEUED, Job.State.RUNNING])
def test_the_sweep_sends_a_lost_job_again(queued, sent, state):
    fall_silent(state)
    tasks.sweep()
    tasks.sweep()
    assert sent == [str(queued.job_id)]
    tasks.analyse(*sent)
    assert Result.objects.count() == 1


def test_the_sweep_leaves_a_living_job_alone(queued, sent):
    Job.objects.update(state=Job.State.RUNNING)
    tasks.sweep()
    assert (sent, Job.objects.get().state) == ([], Job.State.RUNNING)


def test_a_job_that_keeps_killing_its_worker_fails_in_plain_sight(clinician, queued, sent):
    fall_silent(Job.State.RUNNING, attempts=MAX_ATTEMPTS)
    tasks.sweep()
    assert sent == []
    assert "The worker stopped" in clinician.get(queued.get_absolute_url()).text


def test_a_damaged_original_fails_and_can_be_retried_once_restored(clinician, queued, work):
    path = Path(queued.originals.get().file.path)
    intact = path.read_bytes()
    path.write_bytes(intact.replace(b"0.1", b"0.2"))
    work()
    page = clinician.get(queued.get_absolute_url()).text
    assert "stored file is damaged" in page
    assert not Result.objects.exists()

    path.write_bytes(intact)
    for _ in range(2):
        clinician.post(reverse("recordings:retry", args=[queued.pk]))
    work()
    queued.refresh_from_db()
    assert queued.result == Result.objects.get()


def test_a_fault_is_shown_and_logged_without_its_text(clinician, queued, work, monkeypatch, caplog):
    def faulty(*_, **__):
        raise ZeroDivisionError(queued.patient.family_name)

    monkeypatch.setattr(results, "save", faulty)
    work()
    assert "ZeroDivisionError" in clinician.get(queued.get_absolute_url()).text
    assert "ZeroDivisionError" in caplog.text
    assert queued.patient.family_name not in caplog.text


def test_the_sweep_clears_an_abandoned_copy_and_spares_one_in_use(settings):
    abandoned, in_use = settings.SCRATCH_DIR / "copy-old", settings.SCRATCH_DIR / "copy-new"
    for folder in (abandoned, in_use):
        folder.mkdir()
        (folder / "ecg.csv").touch()
    os.utime(abandoned, (0, 0))
    tasks.sweep()
    assert (abandoned.exists(), in_use.exists()) == (False, True)
