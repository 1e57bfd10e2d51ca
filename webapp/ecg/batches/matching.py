"""Finding the patient whom a file is of. Only a record number will do: names are shared."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from analysis.recording import Person
from webapp.ecg.batches.models import Item
from webapp.ecg.recordings import identity
from webapp.people.patients.models import Patient


@dataclass(frozen=True)
class Match:
    patient: Patient | None = None
    is_by_file_name: bool = False
    why_none: str = ""


def find(item: Item, person: Person | None) -> Match:
    """Go by the number in the file or, if it has none, by the name of the file or its folder."""
    if item.batch.patient:
        return Match(item.batch.patient)
    holders = defaultdict(set)
    patients = item.batch.site.patients.filter(is_synthetic=False).exclude(identifier="")
    for pk, identifier in patients.values_list("pk", "identifier"):
        holders[identity.number(identifier)].add(pk)
    stated = identity.number(person.identifier if person else None)
    numbers = [stated] if stated else _numbers_in(PurePosixPath(item.name))
    found = {pk for number in numbers if number for pk in holders[number]}
    if len(found) == 1:
        return Match(patients.get(pk=found.pop()), is_by_file_name=not stated)
    if found:
        return Match(why_none=_("More than one patient fits its record number."))
    if stated:
        return Match(why_none=_("No patient has the file’s record number."))
    return Match(why_none=_("The file holds no record number."))


def _numbers_in(name: PurePosixPath) -> list[str]:
    return [
        identity.number(each) for each in (name.stem, name.stem.split("_")[0], name.parent.name)
    ]
