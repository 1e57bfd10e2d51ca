"""What an import would do, row by row. Working it out writes nothing."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import TextChoices
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from webapp.people.accounts.models import Site
from webapp.people.patients.models import Sex
from webapp.workplace.roster.matching import (
    Known,
    Register,
    badge_key,
    given_names_agree,
    name_words,
)
from webapp.workplace.roster.models import schedule_words
from webapp.workplace.roster.reading.headings import Column
from webapp.workplace.roster.reading.people import Person
from webapp.workplace.roster.reading.values import RowError

# What a word processor makes of an apostrophe and a hyphen.
_TYPOGRAPHY = str.maketrans("\u2019\u02bc\u2013\u2014", "''--")


class Outcome(TextChoices):
    REFUSED = "refused", _("Refused")
    CHANGED = "changed", _("To change")
    ADDED = "added", _("To add")
    SAME = "same", _("Unchanged")


@dataclass(frozen=True)
class Step:
    person: Person
    outcome: Outcome
    known: Known = field(default_factory=dict)
    # The fields to write.
    changes: dict[str, Any] = field(default_factory=dict)
    note: str = ""

    @property
    def after(self) -> dict[str, Any]:
        return {"every_days": None} | self.known | self.changes

    @property
    def shown(self) -> dict[str, str]:
        return {name: _words(name, self.after.get(name)) for name in Column.values}

    def differences(self) -> Iterator[tuple[str, str, str]]:
        for name, value in self.changes.items():
            if name in self.known:
                yield str(Column(name).label), _words(name, self.known[name]), _words(name, value)


@dataclass(frozen=True)
class Plan:
    steps: list[Step]
    # People on the roster whom the file does not name. They stay as they are.
    absent: int

    @property
    def counts(self) -> Counter[Outcome]:
        return Counter(step.outcome for step in self.steps)

    @property
    def fingerprint(self) -> str:
        """Differs if other values would be written, to someone else, or over other values."""
        facts = [(step.outcome.value, step.known, step.changes) for step in self.steps]
        return hashlib.sha256(repr(facts).encode()).hexdigest()


def work_out(site: Site, people: Sequence[Person]) -> Plan:
    register = Register(site, (person.fields.get("badge", person.badge) for person in people))
    clashes = _clashes(people)
    steps: list[Step] = []
    taken: dict[object, int] = {}
    for person in people:
        try:
            if refusal := person.refusal or clashes.get(person.row):
                raise RowError(refusal)
            known = register.match(person.fields)
            if known and taken.setdefault(known["pk"], person.row) != person.row:
                raise RowError(gettext("This person is also in row %d.") % taken[known["pk"]])
            steps.append(_step(person, known))
        except RowError as error:
            steps.append(Step(person, Outcome.REFUSED, note=str(error)))
    return Plan(steps, absent=len(register.active - taken.keys()))


def _clashes(people: Sequence[Person]) -> dict[int, str]:
    """Of rows that repeat each other the first counts; of rows that disagree, none does."""
    groups: dict[tuple[object, ...], list[Person]] = defaultdict(list)
    for person in people:
        if fields := person.fields:
            family, given = name_words(fields)
            groups["badge", fields["badge"].casefold()].append(person)
            born_or_badge = fields.get("birth_date") or badge_key(fields["badge"])
            groups["person", family, *given, born_or_badge].append(person)
    clashes: dict[int, str] = {}
    for (kind, *_key), (first, *others) in groups.items():
        if differing := next((each for each in others if each.fields != first.fields), None):
            if kind == "badge":
                message = gettext("Row %d has the same badge, with other details.")
            else:
                message = gettext("This person is also in row %d.")
            clashes.setdefault(first.row, message % differing.row)
        else:
            message = gettext("It repeats row %d.")
        for other in others:
            clashes.setdefault(other.row, message % first.row)
    return clashes


def _step(person: Person, known: Known | None) -> Step:
    if known is None:
        return Step(person, Outcome.ADDED, changes=person.fields)
    changes = {
        name: value
        for name, value in person.fields.items()
        if name not in known or not _says_the_same(name, value, known[name])
    }
    if "badge" not in known:
        # The clinic's own record of the patient stands; the file only fills its gaps.
        changes = {name: value for name, value in changes.items() if not known.get(name)}
        if known["is_archived"]:
            note = gettext("Already an archived patient here, whose record is restored and used.")
        else:
            note = gettext("Already a patient here, whose record is used.")
        return Step(person, Outcome.ADDED, known, changes, note)
    note = "" if known["is_active"] else gettext("Stays deactivated.")
    return Step(person, Outcome.CHANGED if changes else Outcome.SAME, known, changes, note)


def _says_the_same(name: str, new: Any, old: Any) -> bool:
    """Lost zeros, capitals and initials say less than the roster does, so they change nothing."""
    if new == old:
        return True
    if name == "badge":
        return badge_key(new) == badge_key(old) and len(new) <= len(old)
    if name == "given_name":
        ours, theirs = (name_words({"family_name": "", name: each})[1] for each in (new, old))
        if len("".join(ours)) < len("".join(theirs)) and given_names_agree(ours, theirs):
            return True
    return isinstance(new, str) and _as_typed(new) == _as_typed(old)


def _as_typed(text: str) -> str:
    return text.casefold().translate(_TYPOGRAPHY)


def _words(name: str, value: Any) -> str:
    if name == Column.SCHEDULE:
        return schedule_words(value)
    if isinstance(value, date):
        return date_format(value, "j M Y")
    return str(Sex(value).label if name == Column.SEX and value else value or "")
