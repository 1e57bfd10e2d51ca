"""The work of every kind in one queue, as the database has it."""

from typing import Any

from django.apps import apps
from django.db.models import QuerySet

from webapp.core.jobs.models import Work


def rows(queue: str, *states: Work.State) -> list[QuerySet[Any]]:
    kinds = (model for model in apps.get_models() if issubclass(model, Work))
    return [kind._default_manager.filter(queue=queue, state__in=states) for kind in kinds]


def count(queue: str, *states: Work.State) -> int:
    return sum(each.count() for each in rows(queue, *states))
