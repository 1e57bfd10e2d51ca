"""Closing a session: its frames become an ordinary recording. Any of this may run twice."""

import logging
from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analysis.signals.arrays import Floats
from devices.protocol import End
from webapp.acquisition.live import assembly
from webapp.acquisition.live.models import LiveSession, State
from webapp.core import socket_events
from webapp.ecg.recordings import originals
from webapp.ecg.recordings import services as recordings

logger = logging.getLogger(__name__)

# Long enough for an agent to reconnect, or a server to restart.
SILENT_FOR = timedelta(seconds=30)

REASONS = {
    "complete": "",
    "stopped": _("It was stopped early."),
    "device": _("The recorder stopped giving a signal."),
    "interrupted": _("The agent on the recorder’s computer was stopped."),
    "disk": _("The recorder’s computer could not write to its disk."),
    "busy": _("The recorder was busy with another recording."),
}
OUT_OF_REACH = _("Contact with the recorder was lost. What it still holds is added if it returns.")
NOT_HELD = _("The recorder did not start, or no longer holds the recording.")


@transaction.atomic
def finish(end: End) -> None:
    """Close a session whose frames are all stored."""
    if session := _awaited(end.recording):
        session.rate_hz = end.rate_hz or session.rate_hz
        session.awaits_agent = False
        _close(session, f"{REASONS[end.reason]} {end.detail}".strip())


@transaction.atomic
def give_up(pk: UUID) -> None:
    """Close a session of which the agent holds nothing."""
    if (session := _awaited(pk)) and session.is_open:
        _close_unended(session, str(NOT_HELD))


def close_abandoned() -> None:
    """Save what has come from agents that fell silent. They may still deliver the rest."""
    silent = LiveSession.objects.filter(
        awaits_agent=True, heard_at__lt=timezone.now() - SILENT_FOR
    ).exclude(state__in=(State.SAVED, State.EMPTY), has_new_frames=False)
    for pk in list(silent.values_list("pk", flat=True)):
        try:
            with transaction.atomic():
                session = silent.select_for_update().filter(pk=pk).first()
                if session and not _may_be_recording(session):
                    _close_unended(session, str(OUT_OF_REACH if session.channels else NOT_HELD))
        except Exception as error:
            # Its frames stay for the next sweep, and the other sessions go on.
            logger.error("Live session %s was not closed: %s", pk, type(error).__name__)


def _may_be_recording(session: LiveSession) -> bool:
    """An agent records on through a cut link, so the recorder stays this patient's meanwhile."""
    due = session.started_at + timedelta(seconds=session.length_s)
    return bool(session.channels) and not session.stopped_at and timezone.now() < due


def _awaited(pk: UUID) -> LiveSession | None:
    return LiveSession.objects.select_for_update().filter(pk=pk, awaits_agent=True).first()


def _close_unended(session: LiveSession, cut_short: str) -> None:
    # Only an agent that was told to start can have more, and only a patient's is worth having.
    session.awaits_agent = bool(session.channels) and not session.is_test
    _close(session, cut_short)


def _close(session: LiveSession, cut_short: str) -> None:
    assembled = assembly.assemble(session)
    if assembled.ran_past_stop and not cut_short:
        cut_short = str(REASONS["stopped"])
    session.cut_short = cut_short
    if not assembled.received:
        session.state = State.EMPTY
    elif session.is_test:
        session.state = State.TESTED
    else:
        session.state = State.SAVED
        _save(session, assembled.rows)
    session.received_samples, session.lost_samples = assembled.received, assembled.lost
    session.has_new_frames = False
    session.save()
    if not session.awaits_agent:
        session.frames.all().delete()
    socket_events.send(session.group)


def _save(session: LiveSession, rows: Floats) -> None:
    assert session.patient
    files = [assembly.as_file(session, rows)]
    upload = recordings.Upload(
        files=files,
        contents=originals.read_files(files, None, ""),
        condition=session.condition,
        is_live=True,
        cut_short=session.cut_short,
    )
    if session.recording:
        recordings.supersede(session.started_by, session.recording, upload)
    else:
        session.recording = recordings.add_recording(session.started_by, session.patient, upload)
