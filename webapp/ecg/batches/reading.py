"""What a worker does with a batch and with each of its items."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

import analysis
from analysis.recording import Person
from analysis.signals.leads import candidate_leads
from webapp.core.jobs.running import Progress
from webapp.ecg.batches import matching, sorting, store
from webapp.ecg.batches.models import Batch, Item, Outcome
from webapp.ecg.recordings import intake, originals
from webapp.ecg.recordings.models import Recording
from webapp.ecg.recordings.services import Upload, place_in_batch


class AlreadyHandledError(Exception):
    """Another worker or user saved or discarded this item first."""


def sort(batch: Batch, progress: Progress) -> list[Item]:
    """Store the members of every zip, and return the items, which are not yet in the database."""
    items = []
    with store.opened(batch.files) as files, originals.on_disk(files) as paths:
        stored = dict(zip(paths, batch.files, strict=True))
        groups = sorting.group(sorting.unpack(paths))
        for number, members in enumerate(groups):
            kept = [_keep(batch, member, stored) for member in members]
            error = members[0].error
            state = Item.State.FAILED if error else Item.State.QUEUED
            items.append(Item(batch=batch, number=number, files=kept, state=state, error=error))
            progress(number / len(groups))
    return items


def read(item: Item, _progress: Progress) -> None:
    """Find the item's outcome. A confirmed one is checked afresh, and saved if still ready."""
    batch = item.batch
    with store.opened(item.files) as files:
        try:
            contents = originals.read_files(files, batch.rate_hz, batch.unit)
            next(candidate_leads(contents, None))
        except analysis.InputError as error:
            if not error.needs:
                raise
            _match(item, None)
            item.outcome, item.remark = Outcome.QUESTION, str(error)
        else:
            _judge(item, files, contents)
            if item.confirmed_by and item.patient and item.outcome == Outcome.READY:
                upload = Upload(
                    files,
                    contents,
                    batch.condition,
                    rate_hz=batch.rate_hz,
                    unit=batch.unit,
                    is_in_batch=True,
                )
                try:
                    intake.save(item.confirmed_by, item.patient, upload, partial(mark_saved, item))
                except intake.DuplicateError as error:
                    _mark_duplicate(item, error.earlier)
                except AlreadyHandledError:
                    return
                else:
                    return
    _finish(item)


def mark_saved(item: Item, recording: Recording) -> None:
    """Run in the transaction that adds the recording, so that an item is saved exactly once."""
    batch = Batch.objects.select_for_update().get(pk=item.batch_id)
    place_in_batch(recording, batch.created_at, item.number)
    unsaved = batch.items.exclude(outcome=Outcome.SAVED)
    if batch.is_closed or not unsaved.filter(pk=item.pk).update(
        state=Item.State.DONE,
        outcome=Outcome.SAVED,
        remark="",
        error="",
        patient=recording.patient,
        recording=recording,
        format=recording.format,
        recorded_at=recording.recorded_at,
    ):
        raise AlreadyHandledError
    if not unsaved.exists():
        close(batch)


def close(batch: Batch) -> None:
    Batch.objects.filter(pk=batch.pk).update(is_closed=True)
    transaction.on_commit(partial(store.clear, batch), robust=True)


def _keep(batch: Batch, member: sorting.Member, stored: dict[Path, store.Stored]) -> store.Stored:
    if member.path is None:
        return {"name": str(member.name), "path": ""}
    if member.path in stored:
        return stored[member.path]
    with member.path.open("rb") as file:
        return store.keep(batch, str(member.name), File(file))


def _judge(item: Item, files: Sequence["File[bytes]"], contents: analysis.Recording) -> None:
    item.person, item.format = _describe(contents.person), contents.format or ""
    item.samples_sha256 = originals.digest_samples(contents)
    if at := contents.recorded_at:
        item.recorded_at = at if at.tzinfo else timezone.make_aware(at, item.batch.site.zone)
    if not item.confirmed_by:
        _match(item, contents.person)
    if item.patient is None:
        item.outcome = Outcome.UNMATCHED
        return
    examined = intake.compare(item.patient, files, contents)
    if examined.identity_conflict:
        item.outcome, item.remark = Outcome.CONFLICT, examined.identity_conflict
    elif earlier := examined.duplicate:
        _mark_duplicate(item, earlier)
    else:
        try:
            intake.require_unit(contents)
        except analysis.InputError as error:
            item.outcome, item.remark = Outcome.QUESTION, str(error)
        else:
            item.outcome, item.remark = Outcome.READY, " ".join(contents.warnings)


def _mark_duplicate(item: Item, earlier: Recording) -> None:
    item.outcome, item.recording = Outcome.DUPLICATE, earlier
    item.remark = _("It was saved before, for %s.") % earlier.patient


def _match(item: Item, person: Person | None) -> None:
    match = matching.find(item, person)
    item.patient, item.remark = match.patient, match.why_none
    item.is_matched_by_file_name = match.is_by_file_name


@transaction.atomic
def _finish(item: Item) -> None:
    # Under a lock, or two workers could each find their copy to be the first.
    others = Batch.objects.select_for_update().get(pk=item.batch_id).items.exclude(pk=item.pk)
    if not Item.objects.filter(pk=item.pk, state=Item.State.RUNNING).exists():
        return
    twins = others.filter(samples_sha256=item.samples_sha256, outcome=Outcome.READY)
    if item.outcome == Outcome.READY and (twin := twins.first()):
        item.outcome, item.remark = Outcome.DUPLICATE, _("It is the same as %s.") % twin.name
    item.state, item.confirmed_by = Item.State.DONE, None
    item.save()


def _describe(person: Person | None) -> str:
    if person is None:
        return ""
    name = ", ".join(filter(None, (person.family_name, person.given_name)))
    born = _("born %s") % date_format(person.birth_date, "j M Y") if person.birth_date else ""
    number = person.identifier and _("No. %s") % person.identifier
    return " · ".join(filter(None, (name, born, number)))
