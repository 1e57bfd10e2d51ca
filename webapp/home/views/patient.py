"""The patient's side. Every row comes through `own`."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.acquisition.live import access
from webapp.acquisition.live.models import State
from webapp.acquisition.recorders.models import Recorder
from webapp.ecg.recordings import intake
from webapp.ecg.recordings.models import Recording
from webapp.home.forms import ConditionForm, WatchForm
from webapp.home.indicator import Reader
from webapp.people.accounts.gate import Ability, Request, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import own
from webapp.people.patients.models import Patient

PAGE_SIZE = 10


@requires(Ability.SELF_MONITOR)
def today(request: Request) -> HttpResponse:
    if (patient := own.person(request.user).first()) is None:
        return render(request, "home/closed.html")
    return _show(request, patient, patient.recordings.in_force().first())


@requires(Ability.SELF_MONITOR)
def recording(request: Request, pk: UUID) -> HttpResponse:
    theirs = Recording.objects.in_force().filter(patient__in=own.person(request.user))
    shown = get_object_or_404(theirs, pk=pk)
    if "X-Fragment" in request.headers:
        return JsonResponse({"pending": bool(shown.job and shown.job.is_pending)})
    return _show(request, shown.patient, shown)


@requires(Ability.SELF_MONITOR)
def upload(request: Request) -> HttpResponse:
    if (patient := own.person(request.user).filter(is_synthetic=False).first()) is None:
        return redirect("home:today")
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = WatchForm(patient, *posted)
    with timezone.override(patient.site.zone):
        try:
            if form.is_valid() and (saved := _save_once(request, form)):
                return redirect("home:recording", saved.pk)
        except OSError:
            form.add_error("ecg", _("The server could not store the file. Try again later."))
        return render(request, "home/upload.html", {"form": form})


def _save_once(request: Request, form: WatchForm) -> Recording | None:
    """Save no duplicate: one file sent four times would be enough for a norm."""
    earlier = form.examined.duplicate if form.examined else None
    if earlier is None:
        try:
            return intake.save(request.user, form.patient, form.upload)
        except intake.DuplicateError as error:
            earlier = error.earlier
    if earlier.patient != form.patient:
        form.stop_at_duplicate(earlier)
        return None
    if earlier.withdrawn_at:
        form.add_error("ecg", _("Your clinician has set this recording aside. Make a new one."))
        return None
    messages.info(request, _("You have sent this recording before."))
    return earlier


def _show(request: Request, patient: Patient, shown: Recording | None) -> HttpResponse:
    log.record_viewing(request.user, Action.VIEWED_INDICATOR, patient.site_id, patient.pk)
    recordings = patient.recordings.in_force().for_lists().select_related("standing")
    page = Paginator(recordings, PAGE_SIZE).get_page(request.GET.get("page"))
    # Asked first: a result that lands meanwhile then costs a reload, not a page stuck waiting.
    is_pending = bool(shown and shown.job and shown.job.is_pending)
    reader = Reader(patient)
    latest = recordings.first()
    context = {
        "person": patient,
        "shown": shown,
        "is_pending": is_pending,
        "is_latest": shown == latest,
        "indicator": reader.indicator(shown, is_latest=shown == latest),
        "page": page,
        "history": [(each, reader.as_recorded(each)) for each in page],
        "recorder": Recorder.objects.for_patient(patient).filter(assigned_to=patient).first(),
        "running": access.at_home(request.user).filter(state=State.OPEN).first(),
        "form": ConditionForm(),
    }
    with timezone.override(patient.site.zone):
        return render(request, "home/today.html", context)
