"""The journal as a reader may see it.

Pages and exports get lines, never entries. For a supervisor the clinical columns are not even
read from the database, so no template or export can let one slip.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import Site, User
from webapp.workplace.journal.due import HELD, State
from webapp.workplace.journal.forms import JournalFilter
from webapp.workplace.journal.shifts import Shift, during
from webapp.workplace.screening import fitness_records
from webapp.workplace.screening.fitness import Event
from webapp.workplace.screening.models import DECISION_TONES, Alcohol, Decision, Entry, Gap, Kind

# By their names in the style sheet.


@dataclass(frozen=True)
class Details:
    """What only screeners and clinicians see."""

    screening_id: UUID
    suggestion: str
    reasons: list[str]
    reason: str
    systolic_mmhg: int | None
    diastolic_mmhg: int | None
    temperature_c: float | None
    alcohol: str
    complaints: str

    @property
    def suggested(self) -> str:
        return str(dict(Decision.choices).get(self.suggestion, ""))

    @property
    def alcohol_test(self) -> str:
        return str(dict(Alcohol.choices).get(self.alcohol, ""))

    @property
    def checks(self) -> list[str]:
        pressure = [value for value in (self.systolic_mmhg, self.diastolic_mmhg) if value]
        said = (
            pressure and _("%s mmHg") % "/".join(map(str, pressure)),
            self.temperature_c and f"{self.temperature_c:.1f} °C",
            self.alcohol and _("Alcohol: %s") % self.alcohol_test.lower(),
            self.complaints and _("Complaints: %s") % self.complaints,
        )
        return [str(words) for words in said if words]


@dataclass(frozen=True)
class Line:
    id: UUID
    occurred_at: datetime
    at: datetime
    name: str
    badge: str
    department: str
    job: str
    is_synthetic: bool
    decider_name: str
    kind: Kind
    decision: Decision
    is_replaced: bool
    # It is its visit's last entry, but a referral or a clinician's answer stands above it.
    is_overruled: bool
    # What keeps the person from work today, whatever this entry says.
    held_now: State | None
    shift: Shift
    details: Details | None

    @property
    def is_in_force(self) -> bool:
        return not (self.is_replaced or self.is_overruled)

    @property
    def why_not_in_force(self) -> str:
        if self.is_overruled:
            return _("Answered") if self.decision == Decision.REFER else _("Overruled")
        return _("Replaced") if self.is_replaced else ""

    @property
    def tone(self) -> str:
        return DECISION_TONES[self.decision]


OPEN_TO_ALL = ("id", "name", "badge", "department", "job", "is_synthetic", "decider_name")
CLINICAL = tuple(field.name for field in fields(Details))


class Journal:
    def __init__(self, user: User, filters: JournalFilter) -> None:
        self.site, self.filters = filters.site, filters.cleaned_data
        # A role at another site lends nothing here.
        self.has_details = permitted(Site, user, Ability.SCREEN).filter(pk=self.site.pk).exists()
        shifts = filters.calendar.between(self.filters["first"], self.filters["last"])
        self.shifts = [shift for shift in shifts if self.filters["shift"] in ("", shift.name)]
        entries = permitted(Entry, user, Ability.SEE_BOARD).filter(
            during("occurred_at", self.shifts), site=self.site
        )
        if department := self.filters["department"]:
            entries = entries.filter(department=department)
        self.rows: QuerySet[Any, Any] = entries.order_by("occurred_at", "at", "id").values(
            *OPEN_TO_ALL,
            *("occurred_at", "screening__latest", "screening__employee"),
            *dict.fromkeys((*Event._fields, *(CLINICAL if self.has_details else ()))),
        )

    @property
    def erased(self) -> str:
        """Say how many entries these shifts have lost. A gap has no department to filter by."""
        count = Gap.objects.filter(during("occurred_at", self.shifts), site=self.site).count()
        words = ngettext(
            "%d entry of these shifts was erased with its person’s data.",
            "%d entries of these shifts were erased with their people’s data.",
            count,
        )
        return words % count if count else ""

    def lines(self, rows: Any) -> Iterator[Line]:
        zone, openings = self.site.zone, [shift.opens for shift in self.shifts]
        records = fitness_records.of_people(Entry.objects.filter(site=self.site))
        for row in rows:
            record, event = records[row["screening__employee"]], Event(*map(row.get, Event._fields))
            is_replaced = row["screening__latest"] != row["id"]
            yield Line(
                **{name: row[name] for name in OPEN_TO_ALL},
                occurred_at=row["occurred_at"].astimezone(zone),
                at=row["at"].astimezone(zone),
                kind=Kind(row["kind"]),
                decision=Decision(row["decision"]),
                is_replaced=is_replaced,
                is_overruled=not is_replaced and record.overrules(event, row["occurred_at"]),
                held_now=HELD[record.now.hold] if record.now.hold else None,
                shift=self.shifts[bisect_right(openings, row["occurred_at"]) - 1],
                details=Details(*(row[name] for name in CLINICAL)) if self.has_details else None,
            )
