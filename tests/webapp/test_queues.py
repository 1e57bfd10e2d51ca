from datetime import timedelta

import pytest
from django.utils import timezone

from webapp.core import broker
from webapp.core.celery_app import app
from webapp.ecg.batches import tasks as batches
from webapp.ecg.recordings import tasks
from webapp.ecg.recordings.models import Job, Recording
from webapp.ecg.studies import tasks as studies
from webapp.lab.simulator import tasks as simulator
from webapp.operations import periodic


@pytest.mark.parametrize(
    ("duration_s", "rates_hz", "time_source", "queue"),
    [
        (30, [500], "file", "short"),
        (10, [1000] * 12, "file", "short"),
        (120, [1000] * 12, "file", "long"),
        (1800, [128], "file", "long"),
        (301, [500] * 8, "live", "short"),
    ],
)
def test_a_recordings_size_chooses_its_queue(duration_s, rates_hz, time_source, queue):
    channels = [{"rate_hz": rate_hz} for rate_hz in rates_hz]
    recording = Recording(duration_s=duration_s, channels=channels, time_source=time_source)
    assert tasks.queue_for(recording) == queue


@pytest.mark.parametrize(
    ("task", "queue"),
    [(studies.compute, "long"), (batches.read, "long"), (simulator.simulate, "short")],
)
def test_studies_and_batches_are_long_work_and_the_simulator_is_not(task, queue):
    assert app.amqp.router.route({}, task.name)["queue"].name == queue


def test_sweeps_send_a_lost_job_to_its_own_queue_and_pile_up_no_copies(queued):
    def lose_messages():
        with app.connection_for_write() as connection:
            connection.default_channel.queue_purge("long")

    def sweep_later():
        Job.objects.update(touched_at=timezone.now() - timedelta(minutes=1))
        periodic.renew_waiting()
        tasks.sweep()
        return broker.length(app, "long")

    Job.objects.update(queue="long")
    for _ in range(2):
        lose_messages()
        assert [sweep_later() for _ in range(3)] == [1, 1, 1]
