"""The person's part of uploads that hold many people: batches, and what roster imports keep."""

from pathlib import PurePosixPath

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from webapp.ecg.batches.models import Batch, Item, Outcome
from webapp.operations.privacy import personal_tables
from webapp.operations.privacy.erasing import moved, names
from webapp.people.patients.models import Patient
from webapp.workplace.roster.matching import badge_key
from webapp.workplace.roster.models import Draft, Employee, RefusedRow
from webapp.workplace.roster.reading import code_pages


def items(patient: Patient) -> QuerySet[Item]:
    """Return those that were matched to the person, and those that could be nobody else's."""
    namesakes = patient.site.patients.filter(folded_name=patient.folded_name).exclude(pk=patient.pk)
    unmatched = Item.objects.filter(batch__site=patient.site_id, patient=None)
    named = [] if namesakes.exists() else [each.pk for each in unmatched if _names(each, patient)]
    return Item.objects.filter(personal_tables.batch_items(patient) | Q(pk__in=named))


def leave_batches(patient: Patient) -> list[str]:
    """Take the person out of every batch, and return the stored files that must go."""
    theirs, paths = list(items(patient)), []
    shared = Batch.objects.filter(pk__in={item.batch_id for item in theirs})
    for batch in shared.select_for_update():
        paths += _leave(batch, [item for item in theirs if item.batch_id == batch.pk])
    # Another person's copy of one of their recordings says for whom it was saved before.
    held = Q(recording__patient=patient) | Q(recording__in=moved.away_from(patient))
    Item.objects.filter(held, outcome=Outcome.DUPLICATE).update(remark=_("It was saved before."))
    return paths


def drafts(patient: Patient) -> list[Draft]:
    """Return the roster files that hold the family name. They are simply uploaded again."""
    family_name = names.words(patient.family_name)

    def text(draft: Draft) -> str:
        content = bytes(draft.content)
        return f"{draft.name} {content.decode(code_pages.encoding_of(content), 'replace')}"

    at_site = Draft.objects.filter(site=patient.site_id)
    return [draft for draft in at_site if family_name <= names.words(text(draft))]


def refused_rows(patient: Patient) -> list[RefusedRow]:
    """Return those with the family name or the badge. A reason may name a badge's holder."""
    family_name = names.words(patient.family_name)
    badges = {badge_key(each.badge) for each in Employee.objects.filter(patient=patient)}
    return [
        row
        for row in RefusedRow.objects.filter(site=patient.site_id)
        if badge_key(row.badge) in badges
        or family_name <= names.words(f"{row.badge} {row.name} {row.reason}")
    ]


def _names(item: Item, patient: Patient) -> bool:
    name = names.words(str(patient))
    if not item.person:
        return bool(patient.given_name) and name <= names.words(item.name)
    stated, *details = item.person.split(" · ")
    own = (patient.birth_date and names.written(patient.birth_date), patient.identifier)
    agree = (any(fact and detail.endswith(f" {fact}") for fact in own) for detail in details)
    return names.words(stated) == name and all(agree)


def _leave(batch: Batch, theirs: list[Item]) -> list[str]:
    files = [file for item in theirs for file in item.files]
    batch.items.filter(pk__in=[item.pk for item in theirs]).delete()
    for item in theirs:
        twins = batch.items.filter(outcome=Outcome.DUPLICATE, remark__contains=item.name)
        twins.update(remark=_("It is the same as a file that was erased."))
    # A zip goes too. The others' files were taken out of it when it was sorted.
    sent_as = {PurePosixPath(file["name"]).parts[0] for file in files}
    files += [file for file in batch.files if file["name"] in sent_as]
    needed = {file["path"] for item in batch.items.all() for file in item.files}
    paths = {file["path"] for file in files} - needed - {""}
    batch.files = [file for file in batch.files if file["path"] not in paths]
    batch.save(update_fields=["files"])
    if not batch.items.exists():
        batch.delete()
    return sorted(paths)
