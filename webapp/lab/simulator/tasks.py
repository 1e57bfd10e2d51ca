"""The worker's part of a run."""

import logging
from datetime import timedelta
from uuid import UUID

from django.utils import timezone

import analysis
from analysis.simulator.signal import generate
from webapp.core.celery_app import app
from webapp.lab.simulator.models import Run
from webapp.lab.simulator.outcome import describe

logger = logging.getLogger(__name__)

# A run takes a fraction of a second, so by now its message or its worker may be lost.
SEND_AGAIN_AFTER = timedelta(seconds=20)
# A page that still waited would have had its run sent again.
ABANDONED_AFTER = 2 * SEND_AGAIN_AFTER


def enqueue(run_id: UUID) -> None:
    try:
        simulate.delay(str(run_id))
    except Exception as error:
        logger.warning("Run %s was not sent to the broker: %s", run_id, type(error).__name__)


def forget_abandoned() -> None:
    Run.objects.filter(sent_at__lt=timezone.now() - ABANDONED_AFTER).delete()


@app.task(name="webapp.simulator.tasks.simulate")
def simulate(run_id: str) -> None:
    forget_abandoned()
    waiting = Run.objects.filter(pk=run_id, outcome__isnull=True)
    if (run := waiting.first()) is None:
        return
    try:
        truth = generate(run.settings)
        waiting.update(outcome=describe(truth, analysis.analyze(truth.recording)))
    except Exception as error:
        logger.exception("The analysis failed on: %s", run.command)
        waiting.update(outcome={"error": type(error).__name__})
