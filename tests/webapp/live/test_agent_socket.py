"""Who may be an agent, and what becomes of one that breaks the protocol."""

import json
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from asgiref.sync import sync_to_async

from devices.protocol import SOCKET_PATH, Ack, End, Hello, Signal, Status
from webapp.acquisition.live.sockets import agent
from webapp.acquisition.recorders import services as recorders
from webapp.acquisition.recorders import tokens
from webapp.acquisition.recorders.models import Recorder

HELLO = Hello("1.0", "olimex", "Board", (Signal("I", "mV"),), 500)
REVOKED = 4401, "The recorder's token was revoked."


def revoke(room):
    return sync_to_async(recorders.revoke)(room.user, room.recorder)


async def test_only_a_current_token_opens_the_socket(room, site, peer):
    await Recorder.objects.acreate(site=site, name="Never paired, so its hash is empty")
    for header in ("", "Bearer ", "Bearer unknown", f"Bearer {room.recorder.token_hash}"):
        assert not await peer(SOCKET_PATH, authorization=header).is_admitted(), header
    assert await room.dial()
    await revoke(room)
    assert not await room.dial()


async def test_revoking_closes_the_socket_at_once_and_keeps_what_had_come(room, patient):
    take = await room.record(patient)
    await take.deliver(take.frames[:10])
    await revoke(room)
    assert await room.link.closed() == REVOKED
    assert await (await take.row.aget()).frames.acount() == 10
    assert not (await room.refreshed()).is_online


@pytest.mark.parametrize("greeted", [True, False])
async def test_a_socket_that_missed_the_revocation_finds_it_out(room, monkeypatch, greeted):
    monkeypatch.setattr(tokens.socket_events, "send", lambda *_: None)
    monkeypatch.setattr(agent, "CONTACT_INTERVAL", timedelta(milliseconds=20))
    await (room.connect() if greeted else room.dial())
    await revoke(room)
    if not greeted:
        await room.link.say(HELLO)
    assert await room.link.closed() == REVOKED


async def test_a_second_agent_replaces_the_first_and_carries_on(room, patient):
    take = await room.record(patient)
    await take.deliver(take.frames[:10])
    first = room.link
    await room.connect(take)
    assert await first.closed() == (4409, "Another agent connected with this token.")
    assert (await room.refreshed()).is_online
    assert await room.link.hear() == Ack(take.pk, 10)
    await take.end(take.frames[10:])
    assert await take.is_stored()


async def test_the_first_message_must_be_hello(room):
    await room.dial()
    await room.link.say(Status())
    assert await room.link.closed() == (4400, "The first message must be hello.")


# Each makes a bad message out of the frame that is due.
BREACHES = [
    (4413, "over 65536 bytes", lambda due: replace(due, samples=np.zeros((16_378, 1)))),
    (4413, "over 65536 bytes", lambda due: json.dumps({"type": "status", "x": "x" * 65_536})),
    (4426, "speaks protocol 1", lambda due: replace(HELLO, protocol=2)),
    (4400, "not of protocol 1", lambda due: b"\x02" + due.to_bytes()[1:]),
    (4400, "not JSON", lambda due: "{"),
    (4400, "shorter than its header", lambda due: b""),
    (4400, "size disagrees", lambda due: due.to_bytes()[:-1]),
    (4400, "infinite", lambda due: replace(due, samples=due.samples * np.inf)),
    (4400, "Frame 11 was skipped", lambda due: replace(due, sequence=12)),
    (4400, "channels are not those", lambda due: replace(due, samples=np.zeros((25, 2)))),
    (4400, "overlaps", lambda due: replace(due, first_sample=due.first_sample - 1)),
    (4400, "beyond the end", lambda due: replace(due, first_sample=1_000_000)),
    (4400, "ended before frame 11", lambda due: End(due.recording, 11, "complete")),
]


@pytest.mark.parametrize(("code", "words", "spoil"), BREACHES, ids=[row[1] for row in BREACHES])
async def test_a_bad_message_closes_its_own_socket_and_costs_no_sample(
    room, next_room, patient, next_patient, code, words, spoil
):
    take, other = await room.record(patient), await next_room.record(next_patient)
    await next_room.link.say(*other.frames[:50])
    await room.link.say(*take.frames[:10], spoil(take.frames[10]), take.frames[10])
    closed_with, reason = await room.link.closed()
    assert closed_with == code
    assert words in reason
    await other.end(other.frames[50:])
    assert await other.is_stored()

    await room.connect(take)
    assert await room.link.hear() == Ack(take.pk, 10)
    await take.end(take.frames[10:])
    assert await take.is_stored()


async def test_each_socket_may_send_a_thousand_messages_a_second_and_no_more(
    room, next_room, patient, next_patient, monkeypatch
):
    take, other = await room.record(patient), await next_room.record(next_patient)
    clock = SimpleNamespace(monotonic=lambda: second)
    monkeypatch.setattr(agent, "time", clock)
    for second in (-2, -1):
        await room.link.say(*[Status()] * 999)
        await take.deliver([take.frames[second + 2]])
    await other.deliver(other.frames[:50])
    await room.link.say(Status())
    assert await room.link.closed() == (4429, "Messages come too fast.")
    await other.end(other.frames[50:])
    assert await other.is_stored()
