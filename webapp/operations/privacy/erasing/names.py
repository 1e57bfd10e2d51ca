"""Finding a person's name and numbers in text that someone else keeps."""

import re
from collections.abc import Iterable
from datetime import date

from django.utils import dateformat
from django.utils.translation import gettext as _

from webapp.clinical.review.models import Amendment, Report
from webapp.people.patients.models import Patient
from webapp.people.patients.names import fold

# A shorter record number could as well be a QT interval or a year.
SHORTEST_NUMBER = 5
WORD = r"[^\W_]+"


def words(text: str) -> set[str]:
    return set(re.findall(WORD, fold(text)))


def marks(patient: Patient) -> set[str]:
    """Return what names the person, now or at any signing."""
    copied = ("patient_name", "patient_birth_date", "patient_identifier")
    identities = {(str(patient), patient.birth_date, patient.identifier)}
    for model in (Report, Amendment):
        identities.update(model.objects.filter(patient_id=patient.pk).values_list(*copied))
    return {mark for identity in identities for mark in _marks(*identity)}


def redact(text: str, struck: Iterable[str], *, any_case: bool = False) -> str:
    """Prose is matched as written or in capitals, so that Mr Long leaves "a long QT" alone."""
    forms = sorted({form for mark in struck for form in (mark, mark.upper())}, key=len)
    if not forms:
        return text
    pattern = rf"(?<![^\W_])(?:{'|'.join(map(re.escape, reversed(forms)))})(?![^\W_])"
    return re.sub(pattern, _("[erased]"), text, flags=re.IGNORECASE if any_case else 0)


def written(day: date) -> str:
    """Return a date of birth as notices and remarks give it."""
    return dateformat.format(day, "j M Y")


def _marks(name: str, born: date | None, identifier: str) -> list[str]:
    found = [word for word in re.findall(WORD, name) if len(word) > 1]
    if born:
        found.append(written(born))
    if len(identifier) >= SHORTEST_NUMBER:
        found.append(identifier)
    return found
