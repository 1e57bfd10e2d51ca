from datetime import timedelta
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Exists, F, OuterRef
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from analysis.norm import LEAST_RECORDINGS
from webapp.clinical.history import services, trend
from webapp.clinical.history.forms import NoteForm, SelectionForm
from webapp.clinical.history.models import Note
from webapp.clinical.norms import services as norms
from webapp.clinical.norms.models import Exclusion, Restart, Standing
from webapp.clinical.review import services as review
from webapp.ecg.recordings.models import Job, Recording
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient

PAGE_SIZE = 20
PERIODS_DAYS = ((_("Year"), 365), (_("3 months"), 91), (_("Month"), 30))


@requires(Ability.SEE_CLINICAL)
def patient_page(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.SEE_CLINICAL, pk)
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    form = SelectionForm(request.GET)
    selection = form.selection()
    everything = Recording.objects.in_force().filter(patient=patient)
    exclusions = Exclusion.objects.in_force().filter(recording__in=everything)
    withdrawn = Recording.objects.filter(patient=patient, withdrawn_at__isnull=False)
    listed = selection.recordings(patient).for_lists().select_related("standing")
    rows = listed.prefetch_related("originals").annotate(
        chosen=F(f"job__result__{selection.measure.key}"),
        is_excluded=Exists(exclusions.filter(recording=OuterRef("pk"))),
    )
    current = norms.current(patient)
    today = timezone.localdate(timezone=patient.site.zone)
    context = {
        "patient": patient,
        "has_recordings": everything.exists(),
        "page": Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page")),
        "pending": everything.filter(job__state__in=(Job.State.QUEUED, Job.State.RUNNING)).first(),
        "recording_now": patient.live_sessions.filter(state="open"),
        "norms": _with_latest(current),
        "least_recordings": LEAST_RECORDINGS,
        "restarts": Restart.objects.in_force().filter(patient=patient).select_related("made_by"),
        "exclusions": exclusions.select_related("made_by", "recording").order_by("made_at"),
        "withdrawn": withdrawn.prefetch_related("originals"),
        "signed_in_error": review.signed_in_error(patient),
        "form": form,
        "selection": selection,
        "measures": trend.MEASURES.values(),
        "periods": [(label, today - timedelta(days)) for label, days in PERIODS_DAYS],
        "trend": trend.series(patient, selection, current),
        "notes": trend.notes(patient, selection),
    }
    with timezone.override(patient.site.zone):
        return render(request, "history/patient.html", context)


@requires(Ability.CHANGE_CLINICAL)
def add_note(request: Request, pk: UUID) -> HttpResponse:
    patient = fetch(Patient, request.user, Ability.CHANGE_CLINICAL, pk)
    form = NoteForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        services.add_note(request.user, patient, **form.cleaned_data)
        messages.success(request, _("The note is added."))
        return redirect(patient)
    log.record_viewing(request.user, Action.VIEWED_PATIENT, patient.site_id, patient.pk)
    with timezone.override(patient.site.zone):
        return render(request, "history/note.html", {"form": form, "patient": patient})


@requires(Ability.CHANGE_CLINICAL)
@require_POST
def remove_note(request: Request, pk: UUID) -> HttpResponse:
    note = fetch(Note, request.user, Ability.CHANGE_CLINICAL, pk)
    services.remove_note(request.user, note)
    messages.success(request, _("The note is removed."))
    return redirect(note.patient)


def _with_latest(groups: list[norms.Group]) -> list[tuple[norms.Group, Standing | None]]:
    latest = [next(reversed(group.assessments), None) for group in groups]
    standings = Standing.objects.select_related("recording").in_bulk([pk for pk in latest if pk])
    return [(group, standings.get(pk)) for group, pk in zip(groups, latest, strict=True)]
