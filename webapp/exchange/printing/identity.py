"""Whom a document is about: as they are now, or as they were when it was signed."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from webapp.clinical.review.models import Signature
from webapp.core.pdf import text
from webapp.people.patients.models import Patient, Sex


@dataclass(frozen=True)
class Identity:
    name: str
    birth_date: date | None
    sex: str
    identifier: str
    site: str

    @classmethod
    def of(cls, patient: Patient) -> Self:
        return cls(
            str(patient), patient.birth_date, patient.sex, patient.identifier, patient.site.name
        )

    @classmethod
    def signed(cls, s: Signature) -> Self:
        return cls(
            s.patient_name, s.patient_birth_date, s.patient_sex, s.patient_identifier, s.site_name
        )

    @property
    def details(self) -> str:
        return text.listed(
            self.birth_date and _("Born %s") % text.day(self.birth_date),
            self.sex and Sex(self.sex).label,
            self.identifier and _("No. %s") % self.identifier,
            self.site,
        )

    def heading(self, *, is_synthetic: bool) -> list[Flowable]:
        details = text.listed(self.details, is_synthetic and _("Synthetic example, not a person"))
        return [text.paragraph(self.name, text.TITLE), text.paragraph(details)]
