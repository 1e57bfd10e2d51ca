"""Recording with the recorder assigned to the patient."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from webapp.acquisition.live import access, services
from webapp.acquisition.live.models import State
from webapp.acquisition.recorders.models import Recorder
from webapp.core.errors import RefusedError
from webapp.home.forms import ConditionForm
from webapp.people.accounts.gate import Ability, Request, requires
from webapp.people.patients import own

LENGTH_S = 60


@requires(Ability.SELF_MONITOR)
@require_POST
def start(request: Request) -> HttpResponse:
    if running := access.at_home(request.user).filter(state=State.OPEN).first():
        return redirect("home:live", running.pk)
    recorder = Recorder.objects.in_use().filter(assigned_to__in=own.person(request.user)).first()
    form = ConditionForm(request.POST)
    if recorder and form.is_valid():
        try:
            session = services.start(
                request.user, recorder, recorder.assigned_to, LENGTH_S, **form.cleaned_data
            )
        except RefusedError:
            message = _("Your recorder is not ready. Check that it and its computer are on.")
            messages.error(request, message)
        else:
            return redirect("home:live", session.pk)
    return redirect("home:today")


@requires(Ability.SELF_MONITOR)
def page(request: Request, pk: UUID) -> HttpResponse:
    session = get_object_or_404(access.at_home(request.user), pk=pk)
    if session.recording_id:
        return redirect("home:recording", session.recording_id)
    access.record_watching(request.user, session)
    return render(request, "home/live.html", {"session": session})


@requires(Ability.SELF_MONITOR)
@require_POST
def stop(request: Request, pk: UUID) -> HttpResponse:
    """A patient cannot discard: what made them stop may be what the clinician needs to see."""
    services.stop(request.user, get_object_or_404(access.at_home(request.user), pk=pk))
    return redirect("home:live", pk)
