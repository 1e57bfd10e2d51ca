"""What a worker does. Every task may be delivered twice, late or never."""

from typing import Any
from uuid import UUID

import analysis
from webapp.core.celery_app import app
from webapp.core.jobs import running
from webapp.core.queues import Queue
from webapp.ecg.recordings import changes, originals, results
from webapp.ecg.recordings.models import Job, Recording, TimeSource
from webapp.ecg.recordings.options import options_for

# Analysis takes time by the length, and reading by the samples of all channels. Within both
# bounds a job is about as long as the longest live recording's.
SHORT_DURATION_S, SHORT_SAMPLES = 300, 1_000_000


def queue_for(recording: Recording) -> Queue:
    samples = recording.duration_s * sum(channel["rate_hz"] for channel in recording.channels)
    is_small = recording.duration_s <= SHORT_DURATION_S and samples <= SHORT_SAMPLES
    return Queue.SHORT if is_small or recording.time_source == TimeSource.LIVE else Queue.LONG


def route(name: str, args: tuple[str, ...], *_: Any, **__: Any) -> str | None:
    """Celery asks this for each message, so a job that is sent again keeps to its queue."""
    if name != analyse.name:
        return None
    return Job.objects.filter(pk=args[0]).values_list("queue", flat=True).first()


def enqueue(job_id: UUID) -> None:
    running.send(analyse, job_id)


@app.task(name="webapp.recordings.tasks.analyse")
def analyse(job_id: str) -> None:
    running.run(Job, job_id, _run, _show_failure)


def sweep() -> None:
    """Queue again whatever the broker or a worker has lost, and clear what it left behind."""
    running.recover(Job, analyse, _show_failure)
    originals.clear_stale_copies()


def _run(job: Job, progress: running.Progress) -> None:
    options = options_for(job)
    contents = originals.read_stored(job.recording)
    results.save(job, analysis.analyze(contents, options, progress=progress))
    changes.result_shown.send(Recording, recording=job.recording)


def _show_failure(job: Job) -> None:
    changes.announce_for(job.recording_id)
