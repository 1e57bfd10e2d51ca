"""The real ASGI application and real commits, with the test in the place of agent and browser."""

import asyncio
import inspect
import json
from datetime import timedelta

import numpy as np
import pytest
from asgiref.sync import async_to_sync, sync_to_async
from asgiref.testing import ApplicationCommunicator
from django.db import connection
from django.db.models import F

from devices import protocol
from devices.protocol import Ack, Closing, End, Forget, Frame, Hello, Signal, Start
from webapp.acquisition.live import frame_writer, services
from webapp.acquisition.live.models import LiveSession
from webapp.acquisition.live.sockets import agent, viewer
from webapp.acquisition.recorders import tokens
from webapp.acquisition.recorders.models import Recorder
from webapp.asgi import application
from webapp.ecg.recordings import originals
from webapp.ecg.recordings.models import Recording
from webapp.people.audit import triggers

# Only a bound on a hang.
PATIENCE_S = 10
RATE_HZ = 500
FRAME_ROWS = 25


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem):
    """Run a coroutine so that all its queries, and the sockets', are made on the main thread."""
    if inspect.iscoroutinefunction(pyfuncitem.obj):
        pyfuncitem.obj = async_to_sync(pyfuncitem.obj)
    return (yield)


@pytest.fixture(scope="module", autouse=True)
def flushable_audit_log(django_db_setup, django_db_blocker):
    if connection.vendor == "sqlite":
        with django_db_blocker.unblock(), connection.cursor() as cursor:
            cursor.execute("DROP TRIGGER audit_no_delete")
    yield
    with django_db_blocker.unblock(), connection.schema_editor() as editor:
        triggers.install(None, editor)


@pytest.fixture(autouse=True)
def socket_events_only(transactional_db, monkeypatch):
    """Sockets do not look by themselves, so whatever happens here happens at once."""
    monkeypatch.setattr(agent, "CONTACT_INTERVAL", timedelta(hours=1))
    monkeypatch.setattr(viewer, "LOOK_EVERY_S", 3600)
    monkeypatch.setattr(viewer, "SOON_S", 3600)
    monkeypatch.setattr(frame_writer, "GATHER_S", 0.01)


class Peer(ApplicationCommunicator):
    """The far end of a socket."""

    def __init__(self, path, **headers):
        sent = [(name.encode(), value.encode()) for name, value in headers.items() if value]
        super().__init__(application, {"type": "websocket", "path": path, "headers": sent})

    async def is_admitted(self):
        await self.send_input({"type": "websocket.connect"})
        return (await self.receive_output(PATIENCE_S))["type"] == "websocket.accept"

    async def say(self, *messages):
        for message in messages:
            data = message if isinstance(message, str | bytes) else protocol.encode(message)
            key = "text" if isinstance(data, str) else "bytes"
            await self.send_input({"type": "websocket.receive", key: data})

    async def hear(self):
        """Return the next message. A viewer's state is a dict."""
        event = await self.receive_output(PATIENCE_S)
        assert event["type"] == "websocket.send", event
        data = event.get("text") or event["bytes"]
        return protocol.decode(data) or json.loads(data)

    async def hear_until(self, wanted):
        """Return every message up to the wanted one, or to the first of the wanted class."""
        async with asyncio.timeout(PATIENCE_S):
            heard = [await self.hear()]
            while wanted not in (heard[-1], type(heard[-1])):
                assert not isinstance(heard[-1], Closing), heard[-1]
                heard.append(await self.hear())
        return heard

    async def closed(self):
        """Return the code and the reason with which the server closes."""
        closing = (await self.hear_until(Closing))[-1]
        event = await self.receive_output(PATIENCE_S)
        assert (event["type"], event["reason"]) == ("websocket.close", closing.reason)
        await self.drop()
        return event["code"], closing.reason

    async def drop(self):
        await self.send_input({"type": "websocket.disconnect", "code": 1006})
        await self.wait(PATIENCE_S)


class Room:
    """A paired recorder. `link` is its agent's latest socket."""

    def __init__(self, site, name, user):
        self.recorder = Recorder.objects.create(site=site, name=name)
        self.token = tokens.issue(self.recorder)
        self.user = user

    async def dial(self):
        self.link = Peer(protocol.SOCKET_PATH, authorization=f"Bearer {self.token}")
        return await self.link.is_admitted()

    async def connect(self, *spooled):
        before = (await self.refreshed()).connection
        assert await self.dial()
        pks = tuple(take.pk for take in spooled)
        await self.link.say(Hello("1.0", "olimex", "Board", (Signal("I", "mV"),), RATE_HZ, pks))
        async with asyncio.timeout(PATIENCE_S):
            while (await self.refreshed()).connection in ("", before):
                await asyncio.sleep(0.005)

    async def refreshed(self):
        await self.recorder.arefresh_from_db()
        return self.recorder

    async def record(self, patient):
        if not (await self.refreshed()).is_online:
            await self.connect()
        session = await sync_to_async(services.start)(self.user, self.recorder, patient, 30)
        await self.link.hear_until(Start(session.pk, 30))
        return Take(self, session.pk)


class Take:
    """A recording as its agent has it: `frames` holds 5 s of `samples`, which no other has."""

    def __init__(self, room, pk):
        self.room, self.pk = room, pk
        self.row = LiveSession.objects.filter(pk=pk)
        self.samples = np.random.default_rng(pk.int).normal(size=5 * RATE_HZ).astype(np.float32)
        self.frames = [
            Frame(pk, index + 1, index * FRAME_ROWS, rows)
            for index, rows in enumerate(self.samples.reshape(-1, FRAME_ROWS, 1))
        ]

    async def deliver(self, frames):
        await self.room.link.say(*frames)
        await self.room.link.hear_until(Ack(self.pk, frames[-1].sequence))

    async def end(self, frames, reason="complete", **keys):
        await self.room.link.say(*frames, End(self.pk, frames[-1].sequence, reason, **keys))
        await self.room.link.hear_until(Forget(self.pk))

    async def recording(self):
        return await Recording.objects.aget(live_session=self.pk)

    async def stored(self):
        """Return the channel of the original, read as the worker reads it."""
        (channel,) = (await sync_to_async(originals.read_stored)(await self.recording())).channels
        return channel

    async def is_stored(self, frames=None):
        sent = np.concatenate([frame.samples[:, 0] for frame in frames or self.frames])
        return np.array_equal((await self.stored()).samples, sent, equal_nan=True)

    async def let_pass(self, seconds):
        times = ("started_at", "heard_at", "stopped_at")
        await self.row.aupdate(**{name: F(name) - timedelta(seconds=seconds) for name in times})


@pytest.fixture
def peer():
    return Peer


@pytest.fixture
def room(site, clinician):
    return Room(site, "Room 1", clinician.user)


@pytest.fixture
def next_room(site, clinician):
    return Room(site, "Room 2", clinician.user)


@pytest.fixture
def next_patient(add_patient):
    return add_patient("Nextpatient", "Synthetic")
