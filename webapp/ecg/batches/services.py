from collections.abc import Collection, Sequence
from functools import partial

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from webapp.core.jobs import running
from webapp.ecg.batches import reading, store, tasks
from webapp.ecg.batches.models import Batch, Item, Outcome
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action


def start(batch: Batch, files: Sequence["File[bytes]"]) -> None:
    """Store the files, then the row, then queue the sorting."""
    try:
        batch.files = [store.keep(batch, file.name or "", file) for file in files]
    except OSError:
        store.clear(batch)
        raise
    with transaction.atomic():
        batch.save()
        log.record(batch.uploaded_by, Action.UPLOADED_BATCH, batch.site_id, batch.patient_id)
        transaction.on_commit(partial(running.send, tasks.sort, batch.pk))


@transaction.atomic
def confirm(actor: User, batch: Batch, ticked: Collection[str]) -> int:
    """Queue the ticked items to be saved, if they are ready, and return how many were."""
    if Batch.objects.select_for_update().get(pk=batch.pk).is_closed:
        return 0
    ready = batch.items.filter(state=Item.State.DONE, outcome=Outcome.READY)
    chosen = [pk for pk in ready.values_list("pk", flat=True) if str(pk) in ticked]
    for pk in chosen:
        transaction.on_commit(partial(running.send, tasks.read, pk))
    now = timezone.now()
    return ready.filter(pk__in=chosen).update(
        confirmed_by=actor, state=Item.State.QUEUED, attempts=0, touched_at=now, queued_at=now
    )


@transaction.atomic
def discard_rest(actor: User, batch: Batch) -> bool:
    """Delete what was not saved, unless a worker is still at it. The list of outcomes stays."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    if batch.is_pending or any(item.is_pending for item in batch.items.all()):
        return False
    if not batch.is_closed:
        reading.close(batch)
        log.record(actor, Action.CLOSED_BATCH, batch.site_id, batch.patient_id)
    return True
