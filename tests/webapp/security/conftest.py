import re
import time
from base64 import b32decode
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.harness.authenticator import code_at
from webapp.people.accounts.models import Role
from webapp.people.audit.models import Entry


@pytest.fixture
def later(monkeypatch):
    """Return a function that moves the server's clocks on."""
    real_time, real_now, ahead = time.time, timezone.now, [timedelta()]
    monkeypatch.setattr(time, "time", lambda: real_time() + ahead[0].total_seconds())
    monkeypatch.setattr(timezone, "now", lambda: real_now() + ahead[0])

    def move(**span):
        ahead[0] += timedelta(**span)

    return move


@pytest.fixture
def admin(member, site):
    return member(site, Role.ADMINISTRATOR)


@pytest.fixture
def is_in():
    return lambda client: client.get(reverse("sign_ins:state")).json()["user"] is not None


@pytest.fixture
def audited():
    return lambda action: list(Entry.objects.filter(action=action).values_list("actor", "detail"))


@pytest.fixture
def sign_in(password):
    """Return a function that gives a new browser, which has sent the user's password."""

    def post(user, password=password, headers=None, **fields):
        client = Client(headers=headers)
        fields |= {"username": user.username, "password": password}
        client.user, client.answer = user, client.post(reverse("accounts:sign_in"), fields)
        return client

    return post


class Phone:
    """An authenticator app that was given the key as the page shows it."""

    def __init__(self, page):
        self.key = b32decode(re.search(r"<code>([A-Z2-7 ]+)</code>", page)[1].replace(" ", ""))

    def code(self, off_s=0):
        return code_at(self.key, time.time() + off_s)


@pytest.fixture
def scan(later):
    """Return a function that goes through the page that sets a factor up, and gives the phone."""

    def finish(client):
        url = reverse("factor:set_up")
        phone = Phone(client.get(url).text)
        phone.first_code = phone.code()
        phone.recovery = client.post(url, {"code": phone.first_code}).context["codes"].split()
        later(seconds=30)
        return phone

    return finish


@pytest.fixture
def enrol(scan, password):
    def turn_on(client):
        client.post(reverse("factor:manage"), {"password": password})
        return scan(client)

    return turn_on


@pytest.fixture
def set_rules(admin, site):
    def post(**rules):
        usual = {"second_factor": "optional", "idle_minutes": 30, "allows_wall_board": False}
        return admin.post(reverse("staff:sign_in_rules", args=[site.pk]), usual | rules)

    return post
