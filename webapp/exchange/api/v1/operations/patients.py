from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.forms import model_to_dict
from ninja import Query, Router

from webapp.exchange.api.v1.errors import ApiError, Code, documented
from webapp.exchange.api.v1.paging import Paging, page_of
from webapp.exchange.api.v1.schemas import patients as schemas
from webapp.people.accounts.gate import Ability, Request, fetch, permitted
from webapp.people.accounts.models import Site
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import search, services
from webapp.people.patients.forms import PatientForm
from webapp.people.patients.models import Patient
from webapp.people.patients.names import fold

router = Router(tags=["Patients"])
SAVING = Code.DUPLICATE_PATIENT, Code.INVALID_VALUE


@router.get("sites", response=schemas.SitePage, openapi_extra=documented())
def list_sites(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    """The sites at which the token's user is a clinician."""
    sites = permitted(Site, request.user, Ability.SEE_CLINICAL)
    return page_of(sites.order_by("name", "id"), paging)


@router.get("patients", response=schemas.PatientPage, openapi_extra=documented())
def list_patients(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    """Everyone who is not archived, by name."""
    everyone = permitted(Patient, request.user, Ability.SEE_CLINICAL)
    return _listed(request, everyone.filter(is_archived=False), paging)


@router.post("patients", response={201: schemas.Patient}, openapi_extra=documented(*SAVING))
def create_patient(request: Request, body: schemas.NewPatient) -> Patient:
    sites = permitted(Site, request.user, Ability.CHANGE_CLINICAL)
    if body.site_id:
        site = fetch(Site, request.user, Ability.CHANGE_CLINICAL, body.site_id)
    elif len(sites) == 1:
        site = sites[0]
    else:
        raise ApiError.in_fields(Code.INVALID_VALUE, [("site_id", "Say which of your sites.")])
    return _save(request, Patient(site=site), body)


@router.post("patients/search", response=schemas.PatientPage, openapi_extra=documented())
def search_patients(
    request: Request, body: schemas.PatientSearch, paging: Query[Paging]
) -> dict[str, Any]:
    """A search is posted, so that no name reaches an address or a log."""
    everyone = permitted(Patient, request.user, Ability.SEE_CLINICAL)
    found = search.matching(everyone.filter(is_archived=body.is_archived), body.query)
    if body.identifier:
        # One of spaces alone must not find all those who have none.
        found = found.filter(folded_identifier=fold(body.identifier)).exclude(identifier="")
    return _listed(request, found, paging)


@router.get("patients/{uuid:patient_id}", response=schemas.Patient, openapi_extra=documented())
def get_patient(request: Request, patient_id: UUID) -> Patient:
    return viewed_patient(request, patient_id)


@router.patch(
    "patients/{uuid:patient_id}", response=schemas.Patient, openapi_extra=documented(*SAVING)
)
def update_patient(request: Request, patient_id: UUID, body: schemas.PatientChange) -> Patient:
    return _save(request, viewed_patient(request, patient_id, Ability.CHANGE_CLINICAL), body)


def viewed_patient(request: Request, pk: UUID, ability: Ability = Ability.SEE_CLINICAL) -> Patient:
    patient = fetch(Patient, request.user, ability, pk)
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    return patient


def _listed(request: Request, patients: QuerySet[Patient], paging: Paging) -> dict[str, Any]:
    page = page_of(patients, paging)
    for site_id in {patient.site_id for patient in page["items"]}:
        log.record_viewing(request.user, Action.LISTED_PATIENTS, site_id)
    return page


def _save(request: Request, patient: Patient, body: schemas.PatientChange) -> Patient:
    """Go through the page's form, so that both keep the same rules."""
    is_new = patient._state.adding
    data = model_to_dict(patient) | body.model_dump(exclude_unset=True)
    form = PatientForm(data, instance=patient, sites=Site.objects.none())
    if not form.is_valid():
        raise ApiError.of_form(form)
    is_checked = set(form.changed_data) - {"sex"} and not body.allow_duplicate
    if is_checked and (alike := search.likely_duplicates(patient)):
        log.record_viewing(request.user, Action.LISTED_PATIENTS, patient.site_id)
        raise ApiError(Code.DUPLICATE_PATIENT, existing_ids=[other.pk for other in alike])
    if form.changed_data:
        services.save_patient(request.user, patient, () if is_new else form.changed_data)
    return patient
