"""Who may watch, for how long, and what they are shown."""

import asyncio

import pytest
from asgiref.sync import sync_to_async
from autobahn.exception import Disconnected
from channels.layers import get_channel_layer
from django.conf import settings
from django.test import Client
from django.urls import reverse

from devices.protocol import Close, Frame, Status
from webapp.acquisition.live import frame_writer
from webapp.acquisition.live.sockets import viewer
from webapp.core.errors import RefusedError
from webapp.people.accounts.models import Role, User
from webapp.people.accounts.staff.services import set_roles
from webapp.people.audit.models import Action, Entry

HOST = "localhost:8000"


@pytest.fixture
def watch(peer):
    """Return a function that gives the browser's socket, or None if it was refused."""

    async def connect(take, client, origin=f"http://{HOST}", host=HOST):
        key = client.cookies.get(settings.SESSION_COOKIE_NAME)
        cookie = key and f"{key.key}={key.value}"
        socket = peer(f"/live/{take.pk}/socket", host=host, origin=origin, cookie=cookie)
        return socket if await socket.is_admitted() else None

    return connect


@pytest.fixture
def everyone(member, site, other_site):
    here = {role: member(site, role) for role in Role}
    outsider = member(other_site, Role.CLINICIAN, Role.ADMINISTRATOR)
    return here | {"outsider": outsider, "signed out": Client()}


async def test_only_the_servers_own_pages_may_watch(room, patient, clinician, watch):
    take = await room.record(patient)
    for origin in ("", "null", "http://elsewhere.example", "http://localhost:8001"):
        assert not await watch(take, clinician, origin), origin
    assert not await watch(take, clinician, "http://elsewhere.example", "elsewhere.example")
    assert await watch(take, clinician)


async def test_clinicians_watch_their_sites_patients_and_administrators_its_signal_tests(
    room, next_room, patient, everyone, watch
):
    take, test = await room.record(patient), await next_room.record(None)
    for watched, role in ((take, Role.CLINICIAN), (test, Role.ADMINISTRATOR)):
        assert [who for who, client in everyone.items() if await watch(watched, client)] == [role]
    entry = await Entry.objects.aget(action=Action.WATCHED_LIVE, patient_id=patient.pk)
    assert entry.actor_id == everyone[Role.CLINICIAN].user.pk


LOSSES = {
    "signs out": lambda client: client.post(reverse("accounts:sign_out")),
    "loses the role": lambda client: client.user.memberships.update(role=Role.SUPERVISOR),
    "is deactivated": lambda client: User.objects.update(is_active=False),
    "has the password reset": lambda client: User.objects.update(password="!"),
}


@pytest.mark.parametrize("loss", LOSSES)
async def test_watching_ends_when_the_user(room, patient, clinician, watch, monkeypatch, loss):
    monkeypatch.setattr(viewer, "SOON_S", 0.02)
    monkeypatch.setattr(viewer, "LOOK_EVERY_S", 0.02)
    take = await room.record(patient)
    socket = await watch(take, clinician)
    assert (await socket.hear())["open"]
    await sync_to_async(LOSSES[loss])(clinician)
    assert await socket.closed() == (4401, "You may no longer watch this recording.")


@pytest.mark.parametrize("loss", ["signs out", "loses the role"])
async def test_watching_ends_at_once_when_a_user(room, patient, clinician, member, watch, loss):
    administrator = await sync_to_async(member)(patient.site, Role.ADMINISTRATOR)
    socket = await watch(await room.record(patient), clinician)
    assert (await socket.hear())["open"]
    if loss == "signs out":
        await sync_to_async(LOSSES[loss])(clinician)
    else:
        roles = {(patient.site_id, Role.SUPERVISOR)}
        await sync_to_async(set_roles)(administrator.user, clinician.user, roles)
    assert (await socket.closed())[0] == 4401


async def test_a_viewer_who_leaves_under_a_frame_is_no_error(
    room, patient, clinician, watch, monkeypatch, caplog
):
    take = await room.record(patient)
    socket = await watch(take, clinician)
    await socket.hear()
    refused = asyncio.Event()

    async def as_daphne_does(_):
        refused.set()
        raise Disconnected

    monkeypatch.setattr(viewer.ViewerSocket, "base_send", property(lambda _: as_daphne_does), False)
    await take.deliver(take.frames[:2])
    await asyncio.wait_for(refused.wait(), 10)
    await socket.drop()
    assert not caplog.records


async def test_frames_stored_after_a_viewer_came_fill_its_trace_soon(
    room, patient, clinician, watch, monkeypatch
):
    monkeypatch.setattr(viewer, "SOON_S", 0.2)
    take = await room.record(patient)
    first, second = take.frames[:2]
    socket = await watch(take, clinician)
    relayed = {"type": "frame", "sequence": second.sequence, "data": second.to_bytes()}
    await get_channel_layer().group_send((await take.row.aget()).group, relayed)
    heard = [await socket.hear() for _ in range(3)]
    assert [each.sequence for each in heard if isinstance(each, Frame)] == [second.sequence]
    await sync_to_async(frame_writer.store)([first])
    assert (await socket.hear_until(Frame))[-1].sequence == first.sequence


async def test_a_viewer_who_sends_anything_is_closed(room, patient, clinician, watch):
    take = await room.record(patient)
    socket = await watch(take, clinician)
    await socket.say(take.frames[0])
    assert await socket.closed() == (4400, "This socket takes no messages.")


async def test_a_late_viewer_gets_each_frame_of_this_recording_once_and_each_change(
    room, next_room, patient, next_patient, clinician, watch
):
    take, other = await room.record(patient), await next_room.record(next_patient)
    await take.deliver(take.frames[:10])
    socket = await watch(take, clinician)
    assert (await socket.hear())["lead"]["name"] == "I"
    await other.deliver(other.frames[:30])
    await take.deliver(take.frames[5:20])
    await room.link.say(Status(lead_off=True))
    *shown, state = await socket.hear_until(dict)
    assert [frame.to_bytes() for frame in shown] == [each.to_bytes() for each in take.frames[:20]]
    assert (state["open"], state["lead_off"]) == (True, True)
    await take.end(take.frames[20:21])
    frame, state = await socket.hear_until(dict)
    assert (frame.sequence, state["open"]) == (21, False)


async def test_an_assigned_recorder_and_its_signal_are_one_patients_alone(
    room, patient, next_patient, clinician, invited, watch
):
    def post(client, name, *args, **data):
        return sync_to_async(client.post)(reverse(name, args=args), data)

    owner, neighbour = [await sync_to_async(invited)(each) for each in (patient, next_patient)]
    await room.connect()
    for person in (patient, next_patient):
        await post(clinician, "home:manage", person.pk, recorder=room.recorder.pk)
    for nobody_else in (next_patient, None):
        with pytest.raises(RefusedError, match="serves nobody else"):
            await room.record(nobody_else)
    await post(neighbour, "home:start", condition="rest")
    await post(owner, "home:start", condition="rest")
    session = await room.recorder.sessions.aget()
    assert session.patient_id == patient.pk

    assert not await watch(session, neighbour)
    for name in ("home:live", "home:stop"):
        assert (await post(neighbour, name, session.pk)).status_code == 404
    assert (await post(owner, "home:live", session.pk)).status_code == 200
    socket = await watch(session, owner)
    await post(clinician, "home:end", patient.pk)
    assert (await socket.closed())[0] == Close.UNAUTHORISED

    await post(clinician, "live:discard", session.pk)
    await post(clinician, "home:take_back", patient.pk)
    assert await room.record(next_patient)
