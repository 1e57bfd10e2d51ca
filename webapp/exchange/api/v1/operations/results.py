import math
from typing import Any
from uuid import UUID

from ninja import Query, Router

from webapp.clinical.history.forms import SelectionForm
from webapp.ecg.recordings import results
from webapp.ecg.recordings.assessment import stored_policy
from webapp.ecg.recordings.models import Recording, Result
from webapp.exchange.api.v1.errors import ApiError, Code, documented
from webapp.exchange.api.v1.operations.patients import viewed_patient
from webapp.exchange.api.v1.operations.recordings import viewed_recording
from webapp.exchange.api.v1.paging import page_of
from webapp.exchange.api.v1.schemas import results as schemas
from webapp.people.accounts.gate import Request

router = Router(tags=["Results"])
# The pipeline rounds to these, and the stored single precision blurs that.
DISTANCE_DECIMALS = 4


@router.get(
    "recordings/{uuid:recording_id}/result",
    response=schemas.Result,
    openapi_extra=documented(Code.RESULT_PENDING, Code.ANALYSIS_FAILED),
)
def get_result(request: Request, recording_id: UUID) -> dict[str, Any]:
    """The result that the recording's page shows. A clinician's correction replaces it."""
    recording = viewed_recording(request, recording_id)
    result = finished(recording)
    return {
        # Algorithm 1.0 did not store these two.
        "leads_read": [result.lead],
        "qtc_bazett_ms": None,
        **result.report,
        **_weight(recording, result),
        "rhythm": result.rhythm or None,
        "policy": stored_policy(result.report),
        "findings": result.findings,
        "notes": result.notes,
        "file": recording.originals.filter(is_superseded=False)[0].name,
        "is_corrected": result.is_corrected,
        "is_withdrawn": recording.withdrawn_at is not None,
        "warnings": recording.warnings,
        "cycles": _cycles(result),
    }


@router.get(
    "patients/{uuid:patient_id}/trend",
    response=schemas.TrendPage,
    openapi_extra=documented(Code.INVALID_VALUE),
)
def get_trend(request: Request, patient_id: UUID, period: Query[schemas.Period]) -> dict[str, Any]:
    """The main values of each recording that has a result, oldest first."""
    patient = viewed_patient(request, patient_id)
    form = SelectionForm(period.model_dump())
    if not form.is_valid():
        raise ApiError.of_form(form)
    analysed = form.selection().recordings(patient).filter(job__result__isnull=False)
    rows = analysed.for_lists().select_related("standing")
    return page_of(rows.reverse(), period, _point)


def finished(recording: Recording) -> Result:
    if recording.result:
        return recording.result
    if recording.job and not recording.job.is_pending:
        raise ApiError(Code.ANALYSIS_FAILED, recording.job.error)
    raise ApiError(Code.RESULT_PENDING)


def _weight(recording: Recording, result: Result) -> dict[str, Any]:
    return {"urgent": result.is_urgent, "verdict_with_norm": recording.assess(result).verdict}


def _cycles(result: Result) -> list[dict[str, Any]]:
    stored = results.read_cycles(result)[["time_s", "distance", "atypical", "reason", "kind"]]
    return [
        {
            "time_s": time_s,
            "distance": None if math.isnan(distance) else round(distance, DISTANCE_DECIMALS),
            "atypical": atypical,
            "reason": reason.decode() or None,
            "kind": kind.decode(),
        }
        for time_s, distance, atypical, reason, kind in stored.tolist()
    ]


def _point(recording: Recording) -> dict[str, Any]:
    result = finished(recording)
    weight = _weight(recording, result)
    columns = schemas.Summary.model_fields.keys() - {"beta_t_interval", *weight}
    interval = [result.beta_t_low, result.beta_t_high]
    return {name: getattr(result, name) for name in columns} | {
        **weight,
        "rhythm": result.rhythm or None,
        "beta_t_interval": None if None in interval else interval,
        "recording_id": recording.pk,
        "recorded_at": recording.recorded_at,
        "condition": recording.condition,
        "device": recording.device,
        "standing": getattr(recording, "standing", None),
    }
