"""The upload page's questions, put as errors that a program can answer."""

from collections.abc import Sequence
from typing import get_args

from django.core.files.uploadedfile import UploadedFile
from django.utils.datastructures import MultiValueDict

import analysis
from analysis.signals.leads import candidate_leads
from webapp.ecg.recordings.forms import UploadForm
from webapp.ecg.recordings.intake import Examined
from webapp.ecg.recordings.services import Upload
from webapp.exchange.api.v1.errors import ApiError, Code
from webapp.exchange.api.v1.schemas.errors import Problem
from webapp.exchange.api.v1.schemas.recordings import Unit, UploadOptions
from webapp.people.patients.models import Patient

CODE_FOR_FIELD = {
    "ecg": Code.FILE_REFUSED,
    "rate_hz": Code.RATE_NEEDED,
    "unit": Code.UNIT_NEEDED,
    "column": Code.COLUMN_NEEDED,
    "lead": Code.LEAD_NEEDED,
    "recorded_at": Code.INVALID_VALUE,
}


class _Form(UploadForm):
    def check_unit(self, contents: analysis.Recording) -> None:
        """Left to `accept`, which also asks of a file that says it holds counts."""

    def settle(self, examined: Examined) -> None:
        """Left to `accept`: the page's answer is a tick that is tied to what it showed."""


def accept(
    patient: Patient, files: Sequence["UploadedFile[bytes]"], options: UploadOptions
) -> Upload:
    """Return what to store, or raise the first question that is still open."""
    form = _Form(patient, options.model_dump(), MultiValueDict({"ecg": list(files)}))
    if not form.is_valid():
        raise _question(form)
    assert form.examined is not None
    lead = next(candidate_leads(form.examined.contents, form.upload.lead or None))
    if lead.unit == "counts" and not options.unit:
        # A program would not notice that no amplitude was measured.
        form.add_error("unit", "The file gives no unit of voltage. State one, or else counts.")
        raise _question(form)
    if form.examined.identity_conflict and not options.confirm_identity:
        raise ApiError(Code.IDENTITY_CONFLICT, form.examined.identity_conflict)
    if form.examined.duplicate and not options.allow_duplicate:
        raise ApiError(Code.DUPLICATE_RECORDING, existing_ids=[form.examined.duplicate.pk])
    return form.upload


def _question(form: UploadForm) -> ApiError:
    field, errors = next(iter(form.errors.items()))
    choices = {"unit": get_args(Unit), "column": form.columns, "lead": form.leads}
    problem = Problem(field="file" if field == "ecg" else field, message=str(errors[0]))
    return ApiError(
        CODE_FOR_FIELD.get(field, Code.INVALID_VALUE),
        problem.message,
        problems=[problem],
        choices=choices.get(field, ()),
    )
