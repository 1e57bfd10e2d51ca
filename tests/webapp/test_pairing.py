import asyncio
import re
from datetime import timedelta

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from channels.layers import get_channel_layer
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from devices import drivers
from devices.protocol import PAIR_PATH
from webapp.acquisition.recorders import pairing
from webapp.acquisition.recorders.kinds import KINDS
from webapp.acquisition.recorders.models import Recorder, WrongCode
from webapp.acquisition.recorders.tokens import recorder_for_token
from webapp.people.accounts.models import Role
from webapp.people.audit.models import Entry


@pytest.fixture
def admin(member, site):
    return member(site, Role.ADMINISTRATOR)


@pytest.fixture
def room(site):
    return Recorder.objects.create(site=site, name="Room 2")


@pytest.fixture
def new_code(admin, room):
    def issue():
        page = admin.post(reverse("recorders:code", args=[room.pk]), {"driver": "olimex"}).text
        return re.search(r"agent pair http://testserver (\S+) --driver olimex --port", page)[1]

    return issue


def pair(code, address="127.0.0.1"):
    agent = Client(enforce_csrf_checks=True, REMOTE_ADDR=address)
    return agent.post(PAIR_PATH, {"code": code}, "application/json")


def test_a_code_works_once_however_it_is_typed_and_no_secret_is_stored(new_code, room):
    code = new_code()
    stored = str(Recorder.objects.values().get())
    answer = pair(f" {code.lower().replace('-', ' ')}\n").json()
    assert (answer["name"], recorder_for_token(answer["token"])) == ("Room 2", room)
    stored += f"{Recorder.objects.values().get()} {list(Entry.objects.values())}"
    assert not any(secret in stored for secret in (code, code.replace("-", ""), answer["token"]))
    assert "wrong, used or expired" in pair(code).json()["error"]
    assert [entry.action for entry in Entry.objects.all()] == ["paired_recorder", "issued_code"]


def test_a_code_ends_with_its_time_or_with_the_next_code(new_code):
    first, second = new_code(), new_code()
    assert pair(first).status_code == 403
    Recorder.objects.update(code_expires_at=timezone.now() - timedelta(seconds=1))
    assert pair(second).status_code == 403


def test_an_unpaired_recorder_answers_to_no_empty_code_or_token(room):
    assert pair("").status_code == 403
    assert recorder_for_token("") is None


def test_wrong_codes_pause_their_address_alone(new_code):
    for _ in range(pairing.MAX_WRONG_CODES):
        assert pair("AAAA-AAAA").status_code == 403
    code = new_code()
    assert pair(code).status_code == 429
    assert pair(code, "127.0.0.2").status_code == 200
    WrongCode.objects.update(at=timezone.now() - pairing.LIFETIME)
    assert pair(new_code()).status_code == 200


@pytest.mark.parametrize("body", [b"", b"\xff", b"[]", b"{}", b'{"code": 1}', b"[" * 5_000])
def test_a_malformed_request_is_told_so(body):
    response = Client().post(PAIR_PATH, body, "application/json")
    assert (response.status_code, "JSON" in response.json()["error"]) == (400, True)


def test_the_old_computer_works_until_the_new_one_is_paired(new_code, room):
    old = pair(new_code()).json()["token"]
    code = new_code()
    assert recorder_for_token(old) == room
    new = pair(code).json()["token"]
    assert (recorder_for_token(old), recorder_for_token(new)) == (None, room)


@pytest.mark.parametrize("action", ["revoke", "retire", "move"])
def test_taking_a_recorder_away_ends_its_token_its_code_and_its_socket(
    admin, room, new_code, other_site, action, django_capture_on_commit_callbacks
):
    admin.user.memberships.create(site=other_site, role=Role.ADMINISTRATOR)
    token, code = pair(new_code()).json()["token"], new_code()

    def take_away():
        with django_capture_on_commit_callbacks(execute=True):
            admin.post(reverse(f"recorders:{action}", args=[room.pk]), {"to": other_site.pk})

    async def heard_by_its_socket():
        layer = get_channel_layer()
        await layer.group_add(room.group, channel := await layer.new_channel())
        await sync_to_async(take_away)()
        return await asyncio.wait_for(layer.receive(channel), 10)

    assert async_to_sync(heard_by_its_socket)() == {"type": "revoked"}
    assert recorder_for_token(token) is None
    assert pair(code).status_code == 403


@pytest.mark.parametrize("driver", KINDS)
def test_the_command_gives_each_driver_the_option_that_it_needs(driver):
    with pytest.raises(drivers.DeviceError, match=f"needs {KINDS[driver].option.split()[0]}"):
        drivers.make(driver)
