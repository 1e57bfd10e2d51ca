"""What is done in a visit before its decision."""

from dataclasses import asdict
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.acquisition.live import services as live
from webapp.acquisition.live.models import LiveSession, State
from webapp.acquisition.recorders.models import Recorder
from webapp.clinical.norms import decisions
from webapp.core.errors import RefusedError
from webapp.ecg.recordings import changes
from webapp.ecg.recordings.models import Recording
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.workplace.roster.models import Employee
from webapp.workplace.screening import visits
from webapp.workplace.screening.models import Screening
from webapp.workplace.screening.suggestion import Vitals

# Forty people an hour leave 90 s each, with sitting down and the electrodes.
LENGTH_S = 30


def waiting_visit(employee: Employee) -> Screening | None:
    since = timezone.now() - visits.SAME_OCCASION
    return employee.screenings.filter(latest=None, started_at__gte=since).first()


@transaction.atomic
def begin(actor: User, employee: Employee, recorder: Recorder | None) -> Screening:
    """Open a visit, and record if there is a recorder. A second press finds the same visit."""
    lock_person(employee.pk)
    if screening := waiting_visit(employee):
        return screening
    screening = employee.screenings.create(site=employee.site, started_by=actor)
    audit(actor, Action.STARTED_SCREENING, screening)
    if recorder:
        record(actor, screening, recorder)
    return screening


@transaction.atomic
def record(actor: User, screening: Screening, recorder: Recorder) -> None:
    screening = undecided(screening)
    if not visits.read(screening).open_session:
        session = live.start(actor, recorder, screening.employee.patient, LENGTH_S)
        screening.takes.create(session=session)


@transaction.atomic
def attach(screening: Screening, recording: Recording) -> None:
    """Make a recording that was not made live the visit's latest take."""
    screening.takes.create(recording=recording)
    changes.announce(recording.patient)


@transaction.atomic
def cancel(actor: User, screening: Screening) -> bool:
    """Drop a visit begun under the wrong name. True means that it had a saved recording.

    That stays, out of this person's norm and on the worklist, for a clinician to move.
    """
    screening = undecided(screening)
    for session in LiveSession.objects.filter(take__screening=screening).exclude(
        state=State.DISCARDED
    ):
        live.discard(actor, session)
    saved = visits.recordings(screening)
    audit(actor, Action.CANCELLED_SCREENING, screening)
    screening.delete()
    for recording in saved:
        decisions.exclude(actor, recording, _("Recorded at the station under the wrong name."))
    changes.announce(screening.employee.patient)
    return bool(saved)


@transaction.atomic
def keep_checks(actor: User, screening: Screening, vitals: Vitals) -> None:
    if vitals != visits.vitals_of(undecided(screening)):
        Screening.objects.filter(pk=screening.pk).update(**asdict(vitals))
        audit(actor, Action.NOTED_CHECKS, screening)


def audit(actor: User, action: Action, screening: Screening) -> None:
    write = log.record_viewing if action == Action.VIEWED_SCREENING else log.record
    write(actor, action, screening.site_id, screening.employee.patient_id)


def locked(screening: Screening) -> Screening:
    """Return the visit as it is now. The lock is on the person, whose fitness spans visits."""
    lock_person(screening.employee_id)
    fresh = Screening.objects.filter(pk=screening.pk).first()
    if fresh is None:
        raise RefusedError(_("This visit was cancelled."))
    return fresh


def undecided(screening: Screening) -> Screening:
    screening = locked(screening)
    if screening.latest_id:
        raise RefusedError(_("This screening has been decided already."))
    return screening


def lock_person(employee_id: UUID) -> None:
    list(Employee.objects.select_for_update(no_key=True).order_by().filter(pk=employee_id))
