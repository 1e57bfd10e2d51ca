import pytest
from django.test import Client
from django.urls import reverse

from webapp.exchange.api.models import Token
from webapp.people.accounts.models import Role
from webapp.people.audit.models import Action, Entry

SITES = "/api/v1/sites"


def test_a_token_is_shown_once_stored_as_a_hash_and_can_be_revoked(clinician, password):
    page = clinician.post(reverse("tokens:create"), {"name": "<b>Lab</b>", "password": password})
    secret = page.context["secret"]
    assert secret in page.text
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert "Never used" in clinician.get(reverse("accounts:own")).text
    assert program.get(SITES).status_code == 200

    account = clinician.get(reverse("accounts:own")).text
    assert "Last used" in account
    assert "&lt;b&gt;Lab" in account
    assert secret[-20:] not in f"{account}{[*Token.objects.values(), *Entry.objects.values()]}"

    clinician.post(reverse("tokens:revoke", args=[Token.objects.get().pk]))
    refusal = program.get(SITES)
    assert (refusal.status_code, refusal["WWW-Authenticate"]) == (401, "Bearer")
    assert [entry.action for entry in Entry.objects.all()] == [
        Action.REVOKED_TOKEN,
        Action.CREATED_TOKEN,
    ]


def test_a_browser_left_open_cannot_make_a_token(clinician):
    page = clinician.post(reverse("tokens:create"), {"name": "Lab", "password": "a guess"})
    assert "The password is wrong" in page.text
    assert not Token.objects.exists()


def test_nobody_else_can_revoke_a_token(by_token, clinician, member, site):
    program = by_token(clinician.user)
    url = reverse("tokens:revoke", args=[Token.objects.get().pk])
    assert member(site, Role.CLINICIAN).post(url).status_code == 404
    assert program.get(SITES).status_code == 200


@pytest.mark.parametrize("steps", [["reset"], ["deactivate"], ["deactivate", "reactivate"]])
def test_a_token_dies_with_its_users_access(by_token, clinician, member, site, steps):
    program, administrator = by_token(clinician.user), member(site, Role.ADMINISTRATOR)
    assert program.get(SITES).status_code == 200
    for step in steps:
        administrator.post(reverse(f"staff:{step}", args=[clinician.user.pk]))
    assert program.get(SITES).status_code == 401


def test_a_token_loses_a_role_with_its_user_and_opens_no_page(by_token, clinician):
    program = by_token(clinician.user)
    assert program.get(reverse("patients:list")).url.startswith("/sign-in/")
    clinician.user.memberships.update(role=Role.SCREENER)
    assert program.get(SITES).status_code == 404
    assert "Revoke" in clinician.get(reverse("accounts:own")).text
