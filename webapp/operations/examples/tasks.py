"""Deciding the example depot's visits, which has to wait for the worker's results."""

from datetime import timedelta

from django.db import transaction

from webapp.clinical.norms import acceptance
from webapp.core.celery_app import app
from webapp.operations.examples.depot import WORKERS, Call
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import entries, services, visits
from webapp.workplace.screening.models import Decision, Screening

TO_DECIDE, TO_FOLLOW_UP = timedelta(minutes=1), timedelta(minutes=20)


@app.task(name="webapp.examples.tasks.decide_screenings")
def decide_screenings() -> None:
    """Runs with every sweep, so what is still being analysed now is decided then."""
    calls = {worker.badge: worker.calls for worker in WORKERS}
    for employee in Employee.objects.filter(badge__in=calls, patient__is_synthetic=True):
        planned = {call.id_for(employee.pk): call for call in calls[employee.badge]}
        waiting = Screening.objects.filter(pk__in=planned, latest=None).order_by("started_at")
        for pk in list(waiting.values_list("pk", flat=True)):
            with transaction.atomic():
                services.lock_person(employee.pk)
                screening = waiting.filter(pk=pk).first()
                if screening and not _decide(screening, planned[pk]):
                    break


def _decide(screening: Screening, call: Call) -> bool:
    visit = visits.read(screening)
    if visit.is_analysing or visit.open_session:
        return False
    actor, at = screening.started_by, screening.started_at + TO_DECIDE
    entry = entries.decide(actor, screening, visit.suggestion.decision, at=at)
    at += TO_FOLLOW_UP
    if call.outcome and entry.decision == Decision.REFER:
        entries.answer(actor, entry, Decision.FIT, call.outcome, at=at)
    elif call.corrected:
        entries.correct(actor, entry, entry.decision, "Mistyped.", call.corrected, at=at)
    if call.accepts_norm:
        patient = screening.employee.patient
        for candidate in acceptance.candidates(patient):
            if not candidate.needed:
                acceptance.accept(actor, patient, candidate.key, [], at)
    return True
