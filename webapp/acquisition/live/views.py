from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.acquisition.live import access, services
from webapp.acquisition.live.forms import StartForm
from webapp.acquisition.live.models import LiveSession, State
from webapp.acquisition.recorders.models import Recorder
from webapp.core.errors import RefusedError
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient


@requires(Ability.CHANGE_CLINICAL)
def start(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    if patient.is_archived:
        raise Http404
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    form = StartForm(patient, request.POST if request.method == "POST" else None)
    if "X-Fragment" in request.headers:
        return render(request, "live/_recorders.html", {"form": form})
    # Not for a fragment: the page that has just started a recording would call itself offline.
    if running := patient.live_sessions.filter(state=State.OPEN).first():
        return redirect(running)
    if form.is_valid():
        try:
            return redirect(services.start(request.user, patient=patient, **form.cleaned_data))
        except RefusedError as error:
            form.add_error("recorder", str(error))
    return render(request, "live/start.html", {"form": form, "patient": patient})


@requires(Ability.SEE_CLINICAL)
def page(request: Request, pk: UUID) -> HttpResponse:
    session = fetch(LiveSession, request.user, Ability.SEE_CLINICAL, pk)
    return redirect(session.recording) if session.recording else _show(request, session)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def stop(request: Request, pk: UUID) -> HttpResponse:
    session = fetch(LiveSession, request.user, Ability.CHANGE_CLINICAL, pk)
    services.stop(request.user, session)
    return redirect(session)


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def discard(request: Request, pk: UUID) -> HttpResponse:
    session = fetch(LiveSession, request.user, Ability.CHANGE_CLINICAL, pk)
    if not services.discard(request.user, session):
        messages.warning(request, _("The recording was already saved, so it was not discarded."))
    return redirect(session)


@requires(Ability.MANAGE_RECORDERS)
@require_POST
def start_test(request: Request, pk: UUID) -> HttpResponse:
    recorder = fetch(Recorder, request.user, Ability.MANAGE_RECORDERS, pk)
    if running := recorder.sessions.filter(state=State.OPEN, patient=None).first():
        return redirect(running)
    try:
        return redirect(services.start(request.user, recorder, None))
    except RefusedError as error:
        messages.error(request, str(error))
        return redirect(recorder)


@requires(Ability.MANAGE_RECORDERS)
def watch_test(request: Request, pk: UUID) -> HttpResponse:
    return _show(request, get_object_or_404(access.signal_tests(request.user), pk=pk))


@requires(Ability.MANAGE_RECORDERS)
@require_POST
def stop_test(request: Request, pk: UUID) -> HttpResponse:
    session = get_object_or_404(access.signal_tests(request.user), pk=pk)
    services.stop(request.user, session)
    return redirect(session)


def _show(request: Request, session: LiveSession) -> HttpResponse:
    access.record_watching(request.user, session)
    template = "live/live.html" if session.is_open else "live/ended.html"
    return render(request, template, {"session": session, "patient": session.patient})
