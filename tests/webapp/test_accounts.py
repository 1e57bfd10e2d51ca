import pytest
from django.test import Client
from django.urls import reverse

from webapp.people.accounts.models import Role, Site, User
from webapp.people.accounts.services import first_account_path


@pytest.fixture
def first_account(password):
    return {
        "site_name": "Test clinic",
        "time_zone": "Europe/Kyiv",
        "full_name": "Test User",
        "username": "first",
        "password1": password,
        "password2": password,
    }


def sign_in(username, password, **extra):
    return Client().post(
        reverse("accounts:sign_in"), {"username": username, "password": password, **extra}
    )


def test_the_link_creates_a_site_and_an_account_with_every_staff_role(client, first_account):
    response = client.post(first_account_path(), first_account, follow=True)
    assert response.request["PATH_INFO"] == reverse("review:worklist")
    roles = {membership.role for membership in User.objects.get().memberships.all()}
    assert roles == {"clinician", "screener", "supervisor", "administrator"}
    assert Site.objects.get().time_zone == "Europe/Kyiv"


def test_the_link_works_once(first_account):
    link = first_account_path()
    Client().post(link, first_account)
    Client().post(link, first_account | {"username": "second"})
    assert first_account_path() is None
    assert User.objects.get().username == "first"


def test_a_wrong_link_creates_nothing(client, first_account):
    assert client.post(reverse("accounts:setup", args=["0" * 32]), first_account).status_code == 404
    assert not User.objects.exists()


def test_the_link_depends_on_the_secret(settings):
    link = first_account_path()
    settings.SECRET_KEY = "another installation"
    assert first_account_path() != link


def test_sign_in_does_not_give_the_link_away(client):
    page = client.get(reverse("accounts:sign_in")).text
    assert "one-time link" in page
    assert first_account_path() not in page


def test_a_short_password_is_refused(client, first_account):
    weak = first_account | {"password1": "xk3!pq", "password2": "xk3!pq"}
    assert "too short" in client.post(first_account_path(), weak).text
    assert not User.objects.exists()


def test_five_wrong_passwords_pause_that_user_only(member, site, password):
    guessed, colleague = member(site).user.username, member(site).user.username
    assert [sign_in(guessed, "wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    refused = sign_in(guessed, password)
    assert (refused.status_code, "Too many attempts" in refused.text) == (429, True)
    assert sign_in(colleague, password).status_code == 302


def test_sign_in_never_leads_to_another_host(clinician, password):
    assert sign_in(clinician.user.username, password, next="https://example.org/").url == "/"


@pytest.mark.parametrize(
    ("role", "page"),
    [
        (Role.CLINICIAN, "review:worklist"),
        (Role.ADMINISTRATOR, "recorders:list"),
        (Role.SCREENER, "screening:station"),
        (Role.SUPERVISOR, "journal:board"),
        (Role.PATIENT, "home:today"),
    ],
)
def test_every_role_lands_on_a_page_it_may_see(member, site, role, page):
    response = member(site, role).get("/", follow=True)
    assert (response.status_code, response.request["PATH_INFO"]) == (200, reverse(page))


def test_a_changed_password_replaces_the_old_one(clinician, password):
    new = "quite another phrase"
    change = {"old_password": password, "new_password1": new, "new_password2": new}
    assert "was changed" in clinician.post(reverse("accounts:own"), change, follow=True).text
    assert sign_in(clinician.user.username, password).status_code == 200
    assert sign_in(clinician.user.username, new).status_code == 302
