from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_GET

from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Recording
from webapp.exchange.exports import catalogue
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.patients.models import Patient


@requires(Ability.SEE_CLINICAL)
@require_GET
def recording(request: Request, pk: UUID, name: str) -> HttpResponse:
    return _export(request, fetch(Recording, request.user, Ability.SEE_CLINICAL, pk), name)


@requires(Ability.SEE_CLINICAL)
@require_GET
def patient(request: Request, pk: UUID, name: str) -> HttpResponse:
    return _export(request, fetch(Patient, request.user, Ability.SEE_CLINICAL, pk), name)


def _export(request: Request, subject: Recording | Patient, name: str) -> HttpResponse:
    try:
        return catalogue.respond(request.user, subject, name)
    except RefusedError as error:
        messages.warning(request, str(error))
        return redirect(subject)
