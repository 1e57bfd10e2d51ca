from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import dateformat, timezone
from django.utils.translation import gettext as _

from webapp.acquisition.live.forms import StartForm
from webapp.clinical.comparison import leads, overlay, sheets, statements, waves
from webapp.clinical.comparison.differences import difference, mismatches, value_of
from webapp.clinical.comparison.load_test import STAGES, examination_of
from webapp.clinical.comparison.repeatability import LIMITS
from webapp.clinical.comparison.values import VALUES
from webapp.ecg.recordings.models import Recording, Verdict
from webapp.people.accounts.gate import Ability, Request, fetch, requires
from webapp.people.audit import log
from webapp.people.audit.models import Action


@requires(Ability.SEE_CLINICAL)
def compare(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    if recording.withdrawn_at:
        return redirect(recording)
    patient = recording.patient
    in_force = Recording.objects.in_force().filter(patient=patient)
    analysed = in_force.filter(job__result__isnull=False).exclude(pk=pk)
    others = list(analysed.for_lists().select_related("standing").prefetch_related("originals"))
    other: Recording | None
    if "with" in request.GET:
        other = get_object_or_404(analysed, pk=_uuid(request.GET["with"]))
    else:
        # Of equally suitable ones `max` takes the first, so the nearest in order come first.
        earlier = [each for each in others if each.chronology < recording.chronology]
        later = others[: len(others) - len(earlier)][::-1]
        other = max(earlier + later, key=lambda each: _suitability(each, recording), default=None)
    context = {"patient": patient, "recording": recording, "others": others, "other": other}
    _note_viewing(request, [recording, other] if other else [recording])
    with timezone.override(patient.site.zone):
        if other and recording.result:
            context |= _comparison(*sorted((other, recording), key=lambda r: r.chronology))
        return render(request, "comparison/compare.html", context)


@requires(Ability.SEE_CLINICAL)
def load_test(request: Request, pk: UUID) -> HttpResponse:
    recording = fetch(Recording, request.user, Ability.SEE_CLINICAL, pk)
    if recording.withdrawn_at:
        return redirect(recording)
    examination = examination_of(recording)
    parts = examination.parts
    _note_viewing(request, parts)
    stages = [(stage, examination.part(stage)) for stage in STAGES]
    warnings = (text for part in parts for text in mismatches(parts[0], part, conditions=False))
    context = {
        "patient": recording.patient,
        "recording": recording,
        "examination": examination,
        "stages": stages,
        "rows": [(m, [value_of(m, part.result) for part in parts]) for m in VALUES],
        "warnings": dict.fromkeys(warnings),
        "overlay": overlay.curves(
            (str(s.label), part.result if part else None) for s, part in stages
        ),
        "pending": next((part for part in parts if part.job and part.job.is_pending), None),
        "form": StartForm(recording.patient),
    }
    with timezone.override(recording.patient.site.zone):
        return render(request, "comparison/load_test.html", context)


def _comparison(earlier: Recording, later: Recording) -> dict[str, Any]:
    assert earlier.result
    assert later.result
    differences = [difference(measure, earlier.result, later.result) for measure in VALUES]
    sides = ((_("Earlier"), earlier), (_("Later"), later))
    return {
        **_news(earlier, later),
        "sides": sides,
        "differences": differences,
        "exceeding": [found for found in differences if found.exceeds],
        "uncompared": [found for found in differences if found.change is None],
        "same_day_beta_t": LIMITS["beta_t"],
        "warnings": mismatches(earlier, later),
        "overlay": overlay.curves(
            (f"{name}, {dateformat.format(timezone.localtime(r.recorded_at), 'j M Y')}", r.result)
            for name, r in sides
        ),
    }


def _news(earlier: Recording, later: Recording) -> dict[str, Any]:
    assert earlier.result
    assert later.result
    pair = earlier.result, later.result
    changes, shifts = statements.changes(earlier, later), waves.shifts(*pair)
    read = [leads.read_in(result) for result in pair]
    new_rhythm = statements.new_rhythm(*pair)
    return {
        "new_rhythm": new_rhythm,
        "statements": changes,
        "shifts": shifts,
        "has_news": new_rhythm or shifts or any(each.kind != "same" for each in changes),
        "has_gaps": read[0] != read[1] or not read[0],
        "compared_leads": [after["lead"] for _before, after in waves.comparable_leads(*pair)],
        "sheet": sheets.overlaid(*pair, changed={shift.lead for shift in shifts}),
    }


def _suitability(other: Recording, recording: Recording) -> tuple[bool, bool, int, float]:
    """Prefer a readable, earlier and like recording, and of those the nearest in time."""
    apart_s = (recording.recorded_at - other.recorded_at).total_seconds()
    is_readable = other.result is not None and other.result.verdict != Verdict.UNREADABLE
    is_earlier = other.chronology < recording.chronology
    return is_readable, is_earlier, -len(mismatches(other, recording)), -abs(apart_s)


def _uuid(text: str) -> UUID:
    try:
        return UUID(text)
    except ValueError:
        raise Http404 from None


def _note_viewing(request: Request, recordings: list[Recording]) -> None:
    patient = recordings[0].patient
    for recording in recordings:
        log.record_viewing(
            request.user, Action.VIEWED_RECORDING, patient.site_id, patient.pk, recording.pk
        )
