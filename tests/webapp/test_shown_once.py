"""Reloading a page that shows a secret makes no other."""

from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.urls import reverse
from django_otp.plugins.otp_totp.models import TOTPDevice

from tests.webapp.tabs import Tab
from webapp.people.accounts.factor import services as factors
from webapp.people.accounts.models import STAFF_ROLES
from webapp.people.audit.models import Entry

CHOSEN = dict.fromkeys(["new_password1", "new_password2"], "a newly chosen password")


@pytest.fixture
def staff(member, site):
    return member(site, *STAFF_ROLES)


@pytest.mark.parametrize(
    "kind", ["created_token", "invited_user", "reset_access", "invited_patient", "issued_code"]
)
def test_a_reload_makes_nothing(staff, clinician, patient, site, password, kind):
    recorder = site.recorders.create(name="Room 1")
    invited = {"full_name": "Test Nurse", "username": "nurse", site.pk.hex: "screener"}
    page, args, button, typed = {
        "created_token": ("tokens:create", [], "Make token", {"name": "A", "password": password}),
        "invited_user": ("staff:invite", [], "Create link", invited),
        "reset_access": ("staff:detail", [clinician.user.pk], "Reset access", {}),
        "invited_patient": ("home:manage", [patient.pk], "Invite", {}),
        "issued_code": ("recorders:detail", [recorder.pk], "Get pairing code", {}),
    }[kind]
    tab = Tab(staff, reverse(page, args=args)).press(button, **typed)
    assert "is not shown again" in tab.text
    assert "Nothing new was made" in tab.reload().text
    assert Entry.objects.filter(action=kind).count() == 1


def test_a_reload_keeps_the_recovery_codes(staff, password):
    TOTPDevice.objects.create(user=staff.user)
    code = factors.renew_recovery_codes(staff.user)[0]
    tab = Tab(staff, reverse("factor:manage"))
    tab.press("Make new recovery codes", renew="", password=password, code=code)
    shown = tab.response.context["codes"].split()
    assert "Nothing new was made" in tab.reload().text
    assert factors.verify(staff.user, shown[0]) == factors.Shown.RECOVERY_CODE


def test_a_refused_form_is_not_said_to_have_made_anything(staff, password):
    tab = Tab(staff, reverse("tokens:create")).press("Make token", name="A", password="a slip")
    assert "password is wrong" in tab.reload().text
    tab.press("Make token", password=password)
    assert staff.user.api_tokens.count() == 1


def test_inviting_again_lets_in_a_patient_who_lost_their_phone(staff, patient):
    tab = Tab(staff, reverse("home:manage", args=[patient.pk])).press("Invite")
    TOTPDevice.objects.create(user=patient.home_access.user)
    path = urlsplit(tab.press("Invite again").response.context["link"]).path
    at_home = Client()
    at_home.post(path, CHOSEN)
    assert at_home.get(reverse("home:today")).status_code == 200
