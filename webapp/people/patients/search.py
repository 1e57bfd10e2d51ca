"""Finding a patient, and finding out that they are already there."""

from django.db.models import Q, QuerySet

from webapp.people.patients.models import Patient
from webapp.people.patients.names import fold


def matching(patients: QuerySet[Patient], query: str) -> QuerySet[Patient]:
    """Keep those whose name or record number holds every word of the query."""
    for word in fold(query).split():
        patients = patients.filter(
            Q(folded_name__contains=word) | Q(folded_identifier__contains=word)
        )
    return patients


def likely_duplicates(patient: Patient) -> list[Patient]:
    """Return others at the site, archived ones too, who may be the same person."""
    family, given = fold(patient.family_name), fold(patient.given_name)
    same_name = Q(folded_name__in=(f"{family} {given}".strip(), f"{given} {family}".strip()))
    if born := patient.birth_date:
        same_family = Q(folded_name=family) | Q(folded_name__startswith=f"{family} ")
        alike = (same_name & Q(birth_date=None)) | ((same_name | same_family) & Q(birth_date=born))
    else:
        alike = same_name
    if identifier := fold(patient.identifier):
        alike |= Q(folded_identifier=identifier)
    return list(patient.site.patients.filter(alike).exclude(pk=patient.pk)[:5])
