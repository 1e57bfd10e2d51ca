from typing import Any
from uuid import UUID

from django.http import HttpResponse
from ninja import Router

from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Recording
from webapp.exchange.api.v1.errors import ApiError, Code, documented
from webapp.exchange.api.v1.operations.results import finished
from webapp.exchange.api.v1.schemas.recordings import PatientFormat, RecordingFormat
from webapp.exchange.exports import catalogue
from webapp.exchange.exports.download import BYTES, MEDIA_TYPES
from webapp.people.accounts.gate import Ability, Request, fetch
from webapp.people.patients.models import Patient

router = Router(tags=["Exports"])
# A program must be able to tell "ask again" from "never".
MADE_FROM_RESULT = "annotations", "cycles", "leads", "pdf", "fhir"


def _download(*codes: Code) -> dict[str, Any]:
    kinds = sorted(kind.partition(";")[0] for kind in (*MEDIA_TYPES.values(), BYTES))
    file = {"description": "The file, as an attachment.", "content": {kind: {} for kind in kinds}}
    return {"responses": {200: file} | documented(*codes)["responses"]}


@router.get(
    "recordings/{uuid:recording_id}/exports/{format}",
    openapi_extra=_download(Code.RESULT_PENDING, Code.ANALYSIS_FAILED, Code.EXPORT_UNAVAILABLE),
)
def export_recording(request: Request, recording_id: UUID, format: RecordingFormat) -> HttpResponse:
    """The files of the recording's page. All but the original and the signal need a result."""
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, recording_id)
    if format in MADE_FROM_RESULT:
        finished(recording)
    return _export(request, recording, format)


@router.get(
    "patients/{uuid:patient_id}/exports/{format}", openapi_extra=_download(Code.EXPORT_UNAVAILABLE)
)
def export_patient(request: Request, patient_id: UUID, format: PatientFormat) -> HttpResponse:
    """The patient's whole history: `trend` is a CSV table, and `pdf` a report."""
    return _export(request, fetch(Patient, request.user, Ability.SEE_CLINICAL, patient_id), format)


def _export(request: Request, subject: Recording | Patient, name: str) -> HttpResponse:
    try:
        return catalogue.respond(request.user, subject, name)
    except RefusedError as error:
        raise ApiError(Code.EXPORT_UNAVAILABLE, str(error)) from error
