"""Whom a document is about, now or when it was signed, and which recording of theirs."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from webapp.clinical.review.models import Signature
from webapp.core.pdf import text
from webapp.ecg.recordings.models import Recording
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

    def description(self, *, is_synthetic: bool) -> str:
        return text.listed(self.details, is_synthetic and _("Synthetic example, not a person"))

    def heading(self, *, is_synthetic: bool) -> list[Flowable]:
        details = self.description(is_synthetic=is_synthetic)
        return [text.paragraph(self.name, text.TITLE), text.paragraph(details)]


def circumstances(recording: Recording) -> str:
    return text.listed(
        _("Recorded %s (%s)")
        % (text.moment(recording.recorded_at), recording.get_time_source_display()),
        recording.get_condition_display(),
        recording.device,
        _("Reference %s") % recording.pk.hex[:8],
    )


def clinical_context(recording: Recording) -> list[str]:
    given = (_("Indication: %s"), recording.indication), (_("Medication: %s"), recording.medication)
    return [line % words for line, words in given if words]
