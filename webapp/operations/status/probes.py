"""Whether this process can reach what it depends on."""

import logging
from collections.abc import Callable

from django.core.files.storage import default_storage

from webapp.core import broker
from webapp.core.celery_app import app
from webapp.core.queues import Queue
from webapp.operations.status.models import Worker

logger = logging.getLogger(__name__)

PROBES: dict[str, Callable[[], object]] = {
    "database": lambda: Worker.objects.exists(),
    "broker": lambda: broker.length(app, Queue.SHORT.value),
    "files": lambda: default_storage.probe(),  # type: ignore[attr-defined]
}


def answers(part: str) -> bool:
    try:
        PROBES[part]()
    except Exception as error:
        logger.warning("The %s cannot be reached: %s", part, error.__cause__ or error)
        return False
    return True
