from functools import partial

from django.db import transaction

from webapp.core.celery_app import app
from webapp.core.jobs import running
from webapp.ecg.batches import reading
from webapp.ecg.batches.models import Batch, Item


@app.task(name="webapp.batches.tasks.sort")
def sort(batch_id: str) -> None:
    running.run(Batch, batch_id, _sort)


@app.task(name="webapp.batches.tasks.read")
def read(item_id: str) -> None:
    running.run(Item, item_id, reading.read)


def sweep() -> None:
    running.recover(Batch, sort)
    running.recover(Item, read)


def _sort(batch: Batch, progress: running.Progress) -> None:
    items = reading.sort(batch, progress)
    with transaction.atomic():
        # Another run may have finished it.
        unfinished = Batch.objects.filter(pk=batch.pk).exclude(state=Batch.State.DONE)
        if unfinished.update(state=Batch.State.DONE, error=""):
            for item in Item.objects.bulk_create(items):
                transaction.on_commit(partial(running.send, read, item.pk))
