"""The commands to send to an agent, worked out from the database alone."""

from collections.abc import Collection
from dataclasses import asdict, dataclass, field, replace
from datetime import timedelta
from uuid import UUID

import numpy as np
from django.utils import timezone

from analysis import Channel
from analysis.signals.leads import may_be_ecg
from devices.protocol import Ack, Forget, Hello, Signal, Start, Status, Stop
from webapp.acquisition.live import closing
from webapp.acquisition.live.intake import Intake
from webapp.acquisition.live.models import LiveSession, State
from webapp.acquisition.recorders.models import Recorder
from webapp.core import socket_events

# Later than this, someone else may be wearing the electrodes.
START_WITHIN = timedelta(seconds=15)


@dataclass
class Commands:
    messages: list[Ack | Forget | Start | Stop] = field(default_factory=list)
    intakes: dict[UUID, Intake] = field(default_factory=dict)


def on_hello(recorder: Recorder, hello: Hello) -> Commands:
    """Resume what the agent holds, and close what it does not."""
    commands = Commands()
    told = recorder.sessions.filter(rate_hz__isnull=False)
    for session in told.filter(pk__in=hello.spooled):
        commands.intakes[session.pk] = intake = Intake.resume(session)
        if intake.durable:
            commands.messages.append(Ack(session.pk, intake.durable))
    for session in told.filter(state=State.OPEN).exclude(pk__in=hello.spooled):
        closing.give_up(session.pk)
    # Not this recorder's, or from after the backup that was restored. They are never
    # forgotten, because the spool may be the only copy.
    commands.messages += [Stop(pk) for pk in hello.spooled if pk not in commands.intakes]
    return commands


def current(recorder: Recorder, hello: Hello, status: Status, held: Collection[UUID]) -> Commands:
    commands = Commands()
    for session in recorder.sessions.filter(pk__in=held):
        if not session.awaits_agent:
            commands.messages.append(Forget(session.pk))
        elif session.stopped_at or not session.is_open:
            commands.messages.append(Stop(session.pk))
    if new := _claim(recorder, hello, status):
        commands.intakes[new.pk] = Intake.resume(new)
        commands.messages.append(Start(new.pk, new.length_s))
    return commands


def note_status(recorder: Recorder, status: Status) -> None:
    for session in recorder.sessions.filter(state=State.OPEN):
        LiveSession.objects.filter(pk=session.pk).update(**asdict(status))
        socket_events.send(session.group)


def _claim(recorder: Recorder, hello: Hello, status: Status) -> LiveSession | None:
    """Return a session to start. Of all sockets and processes, only one ever gets it."""
    untold = recorder.sessions.filter(state=State.OPEN, rate_hz=None)
    if (session := untold.first()) is None:
        return None
    if session.stopped_at or timezone.now() - session.started_at > START_WITHIN:
        closing.give_up(session.pk)
        return None
    # Read afresh: the socket may be older than the declaration.
    declared_hz = Recorder.objects.values_list("high_pass_hz", flat=True).get(pk=recorder.pk)
    claimed = untold.filter(pk=session.pk).update(
        driver=hello.driver,
        device=hello.device,
        channels=[asdict(_with_filter(channel, declared_hz)) for channel in hello.channels],
        rate_hz=hello.rate_hz,
        **asdict(status),
    )
    if not claimed:
        return None
    session.refresh_from_db()
    socket_events.send(session.group)
    return session


def _with_filter(signal: Signal, declared_hz: float | None) -> Signal:
    """An administrator's word overrules the driver's, for the ECG alone."""
    if declared_hz is None or not may_be_ecg(Channel(signal.name, np.empty(0), 1, signal.unit)):
        return signal
    return replace(signal, high_pass_hz=declared_hz)
