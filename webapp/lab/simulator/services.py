"""Asking a worker for a run. The page asks until it has the answer, so no sweep is needed."""

from typing import Any

from django.utils import timezone

from analysis.simulator.controls import Settings
from analysis.simulator.presets import command_line
from webapp.lab.simulator import tasks
from webapp.lab.simulator.models import Run
from webapp.people.accounts.models import User


def ask(user: User, settings: Settings) -> dict[str, Any] | None:
    """Return the outcome if it is ready; else see to it that a worker has been told."""
    run, is_new = Run.objects.get_or_create(
        user=user, command=command_line(settings), defaults={"settings": settings}
    )
    same, now = Run.objects.filter(pk=run.pk), timezone.now()
    if run.outcome is not None:
        same.delete()
        return dict(run.outcome)
    if is_new or run.sent_at < now - tasks.SEND_AGAIN_AFTER:
        same.update(sent_at=now)
        tasks.forget_abandoned()
        tasks.enqueue(run.pk)
    return None
