"""A run queues one recording at a time, so other long work waits for one at most."""

from functools import partial
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from webapp.core.celery_app import app
from webapp.core.jobs import running
from webapp.operations.reanalysis import renewing
from webapp.operations.reanalysis.models import Run, Step
from webapp.operations.reanalysis.outdated import outdated_recordings


@app.task(name="webapp.reanalysis.tasks.renew")
def renew(step_id: str) -> None:
    running.run(Step, step_id, renewing.renew)
    for run in Run.objects.filter(steps=UUID(step_id)):
        advance(run)


def sweep() -> None:
    running.recover(Step, renew)
    # A worker may have died between two steps.
    for run in Run.objects.filter(ended_at=None):
        advance(run)


@transaction.atomic
def advance(run: Run) -> None:
    """Queue the next recording, or end the run. While a step is pending it does neither."""
    run = Run.objects.select_for_update(no_key=True).get(pk=run.pk)
    if run.ended_at or run.steps.filter(state__in=Step.PENDING).exists():
        return
    ahead = outdated_recordings(run.site).filter(pk__gt=run.reached).order_by("pk")
    if following := ahead.values_list("pk", flat=True).first():
        run.reached = following
        step = run.steps.create(recording_id=following)
        transaction.on_commit(partial(running.send, renew, step.pk))
    else:
        run.ended_at = timezone.now()
    run.save(update_fields=["reached", "ended_at"])
