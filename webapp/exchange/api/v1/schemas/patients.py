from datetime import date, datetime
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field, StrictBool, field_validator

from webapp.exchange.api.v1.paging import Page
from webapp.exchange.api.v1.schemas.base import Day, Input, Output, Text

Sex = Literal["female", "male", "other"]
FamilyName = Annotated[Text, Field(min_length=1, max_length=100)]


class Site(Output):
    """A clinic or a depot."""

    id: UUID
    name: str
    time_zone: str
    """Its IANA name, such as Europe/Kyiv."""


class SitePage(Page):
    items: list[Site]


class Patient(Output):
    id: UUID
    site_id: UUID
    family_name: str
    given_name: str
    birth_date: date | None
    sex: Sex | None
    identifier: str
    """The site's own record number; may be empty."""
    is_archived: bool
    is_synthetic: bool
    """An example, not a real person."""
    created_at: datetime

    @field_validator("sex", mode="before")
    @classmethod
    def _unstated(cls, sex: str | None) -> str | None:
        return sex or None


class PatientPage(Page):
    items: list[Patient]


class PatientChange(Input):
    """A key that is left out keeps its value."""

    # Factories, so that the schema promises no default.
    family_name: FamilyName = Field(default_factory=str)
    given_name: Text = Field(default_factory=str, max_length=100)
    birth_date: Day | None = Field(default_factory=lambda: None)
    sex: Sex | None = Field(default_factory=lambda: None)
    identifier: Text = Field(default_factory=str, max_length=64)
    """The site's own record number."""
    allow_duplicate: StrictBool = False
    """Save even though the site seems to have this person already."""


class NewPatient(PatientChange):
    family_name: FamilyName
    site_id: UUID | None = None
    """Needed only if the user is a clinician at several sites."""


class PatientSearch(Input):
    query: Text = Field("", max_length=100)
    """Words that must all be in the name or the record number. Case and accents are ignored."""
    identifier: Text | None = Field(None, min_length=1, max_length=64)
    """A whole record number, compared in the same way."""
    is_archived: StrictBool = False
    """Search the archived patients instead."""
