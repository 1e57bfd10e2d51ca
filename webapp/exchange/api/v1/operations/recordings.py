from typing import Annotated, Any
from uuid import UUID

from ninja import File, Form, Query, Router, UploadedFile

from webapp.ecg.recordings import intake
from webapp.ecg.recordings.models import Recording
from webapp.exchange.api.v1 import uploading
from webapp.exchange.api.v1.errors import ApiError, Code, documented
from webapp.exchange.api.v1.operations.patients import viewed_patient
from webapp.exchange.api.v1.paging import page_of
from webapp.exchange.api.v1.schemas import recordings as schemas
from webapp.people.accounts.gate import Ability, Request, fetch
from webapp.people.audit import log
from webapp.people.audit.models import Action

router = Router(tags=["Recordings"])
# Ninja leaves this out when it joins the files and the options into one form.
NO_OTHER_FIELDS = {
    "requestBody": {"content": {"multipart/form-data": {"schema": {"additionalProperties": False}}}}
}


@router.post(
    "patients/{uuid:patient_id}/recordings",
    response={201: schemas.Recording},
    openapi_extra=NO_OTHER_FIELDS
    | documented(
        Code.IDENTITY_CONFLICT,
        Code.DUPLICATE_RECORDING,
        Code.SYNTHETIC_PATIENT,
        *uploading.CODE_FOR_FIELD.values(),
        Code.STORAGE_FAILED,
    ),
)
def upload_recording(
    request: Request,
    patient_id: UUID,
    file: Annotated[list[UploadedFile], File(min_length=1)],
    options: Form[schemas.UploadOptions],
) -> Recording:
    """Store one recording and queue its analysis. Repeat `file` for a WFDB header and its data.

    The file is read at once, and nothing is guessed: an error says what to send with it.

    A body far over the size limit is cut off before it reaches the API: a 413, in plain text.
    """
    patient = viewed_patient(request, patient_id, Ability.CHANGE_CLINICAL)
    if patient.is_synthetic:
        raise ApiError(Code.SYNTHETIC_PATIENT)
    # Ninja drops them, and a misspelt condition would be stored as "rest".
    unknown = request.POST.keys() - schemas.UploadOptions.model_fields.keys()
    if unknown := unknown | request.FILES.keys() - {"file"}:
        messages = ((name, "It is not a field of this kind.") for name in sorted(unknown))
        raise ApiError.in_fields(Code.INVALID_REQUEST, messages)
    try:
        upload = uploading.accept(patient, file, options)
        return intake.save(request.user, patient, upload, allow_duplicate=options.allow_duplicate)
    except intake.DuplicateError as error:
        raise ApiError(Code.DUPLICATE_RECORDING, existing_ids=[error.earlier.pk]) from error
    except OSError as error:
        message = f"The server could not store the file: {error.strerror}."
        raise ApiError(Code.STORAGE_FAILED, message) from error


@router.get(
    "patients/{uuid:patient_id}/recordings",
    response=schemas.RecordingPage,
    openapi_extra=documented(),
)
def list_recordings(
    request: Request, patient_id: UUID, paging: Query[schemas.RecordingFilter]
) -> dict[str, Any]:
    """A patient's recordings, newest first."""
    recordings = Recording.objects.filter(patient=viewed_patient(request, patient_id))
    if not paging.include_withdrawn:
        recordings = recordings.in_force()
    return page_of(recordings.select_related("job").prefetch_related("revisions__author"), paging)


@router.get(
    "recordings/{uuid:recording_id}", response=schemas.Recording, openapi_extra=documented()
)
def get_recording(request: Request, recording_id: UUID) -> Recording:
    """After an upload, ask for this until `job.state` is `done` or `failed`."""
    return viewed_recording(request, recording_id)


def viewed_recording(request: Request, pk: UUID) -> Recording:
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    patient = recording.patient
    log.record_viewing(request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, pk)
    return recording
