"""Which sessions a user may watch, on a page and through a socket alike."""

from contextlib import suppress
from uuid import UUID

from django.db.models import QuerySet

from webapp.acquisition.live.models import LiveSession
from webapp.acquisition.recorders.models import Recorder
from webapp.people.accounts.gate import Ability, permitted
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients import own


def signal_tests(user: User) -> QuerySet[LiveSession]:
    recorders = permitted(Recorder, user, Ability.MANAGE_RECORDERS)
    return LiveSession.objects.filter(patient=None, recorder__in=recorders)


def at_station(user: User) -> QuerySet[LiveSession]:
    """A screener checks the signal of a screening, and of no other recording."""
    return permitted(LiveSession, user, Ability.SCREEN).filter(take__isnull=False)


def at_home(user: User) -> QuerySet[LiveSession]:
    return LiveSession.objects.filter(patient__in=own.person(user), started_by=user)


def in_clinic(user: User) -> QuerySet[LiveSession]:
    return permitted(LiveSession, user, Ability.SEE_CLINICAL)


def watched(user: User, pk: UUID) -> LiveSession | None:
    """Return the session if the user may watch it on any ground."""
    # Every viewer asks every few seconds, and one query for all four costs several times as much.
    for sessions in (in_clinic, at_station, at_home, signal_tests):
        with suppress(LiveSession.DoesNotExist):
            return sessions(user).select_related("recorder").get(pk=pk)
    return None


def record_watching(user: User, session: LiveSession) -> None:
    site_id = (session.patient or session.recorder).site_id
    log.record_viewing(user, Action.WATCHED_LIVE, site_id, session.patient_id)
