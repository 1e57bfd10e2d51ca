"""Read whose recording a table is, from the lines above its samples."""

from analysis.formats.table.dates import date_of
from analysis.recording import Person


def person_of(identifier: str, name: str, born: str) -> Person | None:
    birth_date = date_of(born)
    if not (identifier or name or birth_date):
        return None
    # Which word is the family name depends on the language, so the name stays whole.
    return Person(identifier=identifier or None, family_name=name or None, birth_date=birth_date)
