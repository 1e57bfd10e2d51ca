"""Whether a row is somebody whom the site already has.

A twin splits a person's history, and a wrong match mixes two people's ECGs, so a row that could
be either is refused and left to be settled by hand.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from webapp.people.accounts.models import Site
from webapp.people.patients.names import fold
from webapp.workplace.roster.reading.values import RowError

# A patient's fields, with those of their place on the roster if they have one.
Known = dict[str, Any]

PATIENT_FIELDS = ("family_name", "given_name", "birth_date", "sex")
EMPLOYEE_FIELDS = ("badge", "department", "job", "every_days")


def badge_key(badge: str) -> str:
    """Spreadsheets drop leading zeros, and people change the case."""
    return badge.casefold().lstrip("0")


def name_words(fields: dict[str, Any]) -> tuple[str, list[str]]:
    return fold(fields["family_name"]), fold(fields.get("given_name", "").replace(".", " ")).split()


def given_names_agree(ours: list[str], theirs: list[str]) -> bool:
    """An initial agrees with its name, and a name that is left out with any."""
    pairs = zip(ours, theirs, strict=False)
    return all(one == other or one == other[0] or other == one[0] for one, other in pairs)


class Register:
    """Everyone at a site, read once."""

    def __init__(self, site: Site, badges_in_file: Iterable[str]) -> None:
        self._in_file = {badge_key(badge) for badge in badges_in_file}
        self._by_badge: dict[str, list[Known]] = defaultdict(list)
        self._by_name: dict[str, list[Known]] = defaultdict(list)
        places = {
            place["patient"]: place
            for place in site.employees.order_by().values(
                "id", "patient", "is_active", *EMPLOYEE_FIELDS
            )
        }
        self.active = {patient for patient, place in places.items() if place["is_active"]}
        flags = ("pk", "is_synthetic", "is_archived", "identifier", "folded_name")
        for patient in site.patients.values(*PATIENT_FIELDS, *flags):
            known: Known = {**patient, **places.get(patient["pk"], {})}
            if "badge" in known:
                self._by_badge[badge_key(known["badge"])].append(known)
            if not known["is_synthetic"]:
                # By each word, to find a name whose parts were entered the other way round.
                for word in set(known["folded_name"].split()):
                    self._by_name[word].append(known)

    def match(self, fields: dict[str, Any]) -> Known | None:
        holders = self._by_badge.get(badge_key(fields["badge"]), [])
        exact = [each for each in holders if each["badge"].casefold() == fields["badge"].casefold()]
        for holder in exact or holders:
            if not holder["is_synthetic"] and _is_the_holder(fields, holder):
                return holder
        if exact and exact[0]["is_synthetic"]:
            raise RowError(_("An example person holds this badge. Remove the example data first."))
        if exact:
            message = _("This badge is held by %s. If that has changed, edit them by hand.")
            raise RowError(message % f"{exact[0]['family_name']} {exact[0]['given_name']}".strip())
        return self._namesake(fields)

    def _namesake(self, fields: dict[str, Any]) -> Known | None:
        born: date | None = fields.get("birth_date")
        family, given = name_words(fields)
        sure: list[Known] = []
        possible: list[Known] = []
        for known in self._by_name.get(family.partition(" ")[0], []):
            if born and known["birth_date"] not in (None, born):
                continue
            same_birth = born is not None and known["birth_date"] == born
            has_own_row = "badge" in known and badge_key(known["badge"]) in self._in_file
            if (has_own_row and not same_birth) or not _same_name(family, given, known):
                continue
            if has_own_row:
                raise RowError(_("This person is also here under the badge %s.") % known["badge"])
            # Twins share a family name, a birthday and often an initial.
            spelled_out = bool(given) and given[0] in known["folded_name"].split()
            is_sure = (same_birth and spelled_out) or known["identifier"] == fields["badge"]
            (sure if is_sure else possible).append(known)
        if len(sure) == 1:
            return sure[0]
        if sure or possible:
            raise RowError(
                _(
                    "Someone of this name is already here, and the date of birth does not settle "
                    "whether it is the same person. Add them by hand."
                )
            )
        return None


def _same_name(family: str, given: list[str], known: Known) -> bool:
    their_family, their_given = name_words(known)
    if family == their_family:
        return given_names_agree(given, their_given)
    return sorted([*family.split(), *given]) == sorted([*their_family.split(), *their_given])


def _is_the_holder(fields: dict[str, Any], holder: Known) -> bool:
    """Under one badge the birthday may be corrected, or one part of the name, but not both."""
    if all(fields.get(part) == holder[part] for part in ("family_name", "given_name")):
        return True
    family, given = name_words(fields)
    if _same_name(family, given, holder):
        return True
    their_family, their_given = name_words(holder)
    same_birth = "birth_date" in fields and fields["birth_date"] == holder["birth_date"]
    return same_birth and (family == their_family or given[:1] == their_given[:1])
