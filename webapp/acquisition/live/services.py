"""What a user does to a live session."""

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from webapp.acquisition.live.models import LiveSession, State
from webapp.acquisition.recorders.models import Recorder
from webapp.core import socket_events
from webapp.core.errors import RefusedError
from webapp.ecg.recordings.models import Condition
from webapp.people.accounts.models import User
from webapp.people.audit import log
from webapp.people.audit.models import Action
from webapp.people.patients.models import Patient

TEST_LENGTH_S = 60


@transaction.atomic
def start(
    actor: User,
    recorder: Recorder,
    patient: Patient | None,
    length_s: int = TEST_LENGTH_S,
    condition: str = Condition.REST,
) -> LiveSession:
    """Start a recording or, with no patient, a signal test."""
    # Read again under a lock: it may have been assigned since the caller's page was drawn.
    owner = Recorder.objects.select_for_update(no_key=True).get(pk=recorder.pk).assigned_to
    if owner and owner != patient:
        message = _("%s is assigned to a patient at home, and serves nobody else.")
        raise RefusedError(message % recorder)
    if not recorder.is_online:
        message = _("%s is offline. Start the agent on its computer, then try again.")
        raise RefusedError(message % recorder)
    try:
        session = LiveSession.objects.create(
            recorder=recorder,
            patient=patient,
            started_by=actor,
            length_s=length_s,
            condition=condition,
        )
    except IntegrityError:
        message = _("%s is in use. Wait until it is free, or choose another.")
        raise RefusedError(message % recorder) from None
    _audit(actor, Action.STARTED_LIVE if patient else Action.TESTED_RECORDER, session)
    return session


@transaction.atomic
def stop(actor: User, session: LiveSession) -> None:
    """End early and keep what was recorded. The agent's answer closes the session."""
    running = LiveSession.objects.filter(pk=session.pk, state=State.OPEN, stopped_at=None)
    if running.update(stopped_at=timezone.now()):
        _audit(actor, Action.STOPPED_LIVE, session)


@transaction.atomic
def discard(actor: User, session: LiveSession) -> bool:
    """Keep nothing, now or later. False means that the recording was saved first."""
    unsaved = LiveSession.objects.filter(pk=session.pk).exclude(state=State.SAVED)
    if not unsaved.update(state=State.DISCARDED, awaits_agent=False):
        return False
    session.frames.all().delete()
    _audit(actor, Action.DISCARDED_LIVE, session)
    return True


def _audit(actor: User, action: Action, session: LiveSession) -> None:
    site_id = (session.patient or session.recorder).site_id
    log.record(actor, action, site_id, session.patient_id, detail=session.recorder.name)
    socket_events.send(session.recorder.group)
    socket_events.send(session.group)
