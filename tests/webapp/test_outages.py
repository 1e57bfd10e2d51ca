"""The turns of a fault that tests/system/faults cannot reach in a few seconds."""

import errno
from datetime import timedelta

import pytest
from django.db import OperationalError, ProgrammingError, connection, transaction
from django.utils import timezone

from webapp.core import outages
from webapp.core.jobs import running
from webapp.ecg.recordings.models import Job


def test_a_slow_worker_cannot_fail_a_job_that_is_now_anothers(queued):
    def overtaken(job, _progress):
        Job.objects.update(attempts=job.attempts + 1)
        raise MemoryError

    running.run(Job, str(queued.job_id), overtaken)
    assert Job.objects.values_list("state", "error").get() == (Job.State.RUNNING, "")


def test_a_job_waits_for_room_at_no_cost_but_not_for_ever(queued):
    def write(_job, _progress):
        raise OSError(errno.ENOSPC, "No space left on device")

    running.run(Job, str(queued.job_id), write)
    assert Job.objects.values_list("state", "attempts").get() == (Job.State.QUEUED, 0)

    Job.objects.update(queued_at=timezone.now() - timedelta(hours=2))
    running.run(Job, str(queued.job_id), write)
    assert "No space left" in Job.objects.get(state=Job.State.FAILED).error


def test_a_faulty_query_is_no_outage(db):
    faulty = pytest.raises((OperationalError, ProgrammingError))
    with faulty as raised, transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT * FROM no_such_table")
    assert outages.find_cause(raised.value) is None
