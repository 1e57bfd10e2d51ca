from importlib import import_module
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from django.apps import apps
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import connection
from django.test import Client
from django.urls import reverse

from tests.webapp.tabs import Tab
from webapp.people.accounts.models import Role, Site, User
from webapp.people.audit.models import Entry

CHOSEN = "a newly chosen password"


@pytest.fixture
def admin(member, site):
    return member(site, Role.ADMINISTRATOR)


@pytest.fixture
def invite(admin, site):
    def post(username="nurse", roles=(Role.CLINICIAN,), at=site):
        data = {"full_name": "Test Nurse", "username": username, at.pk.hex: roles}
        return admin.post(reverse("staff:invite"), data)

    return post


def link(response):
    return urlsplit(response.context["link"]).path


def use(path, password=CHOSEN):
    client = Client()
    client.response = client.post(path, {"new_password1": password, "new_password2": password})
    return client


def act(admin, action, user, data=None):
    url = reverse(f"staff:{action}", args=[user.pk])
    return admin.post(url, {"csrfmiddlewaretoken": ""} | (data or {}), follow=True)


def is_signed_in(client):
    return client.get(reverse("accounts:own")).status_code == 200


def can_sign_in(user, password):
    client = Client()
    client.post(reverse("accounts:sign_in"), {"username": user.username, "password": password})
    return is_signed_in(client)


def roles(user):
    return set(user.memberships.values_list("site__name", "role"))


def audited():
    return list(Entry.objects.reverse().values_list("action", "detail"))


def test_an_invitation_works_once_and_outlasts_a_weak_password(invite):
    path = link(invite())
    assert "too short" in use(path, "short").response.text
    assert use(path).get(reverse("patients:list")).status_code == 200
    assert "no longer works" in use(path, "another long password").response.text
    assert can_sign_in(User.objects.get(username="nurse"), CHOSEN)
    assert audited()[:3] == [
        ("granted_role", "nurse: clinician"),
        ("invited_user", "nurse"),
        ("used_link", "nurse"),
    ]


def test_a_link_expires(invite, settings):
    path = link(invite())
    settings.PASSWORD_RESET_TIMEOUT = -1
    assert not is_signed_in(use(path))


def test_an_invitation_needs_a_free_name_and_a_role_at_an_own_site(admin, invite, other_site):
    assert "is taken" in invite(admin.user.username.upper()).text
    assert "at least one role" in invite(at=other_site).text
    assert "valid choice" in invite(roles=[Role.PATIENT]).text
    assert User.objects.count() == 1


def test_a_link_cannot_open_a_site_that_the_user_joined_after_it_was_made(invite, other_site):
    path = link(invite())
    User.objects.get(username="nurse").memberships.create(site=other_site, role=Role.CLINICIAN)
    assert not is_signed_in(use(path))


def test_reactivating_revives_no_link(admin, invite):
    path = link(invite())
    for action in ("deactivate", "reactivate"):
        act(admin, action, User.objects.get(username="nurse"))
        assert not is_signed_in(use(path))


def test_a_reset_ends_the_password_the_sessions_the_last_link_and_a_lockout(
    admin, clinician, password
):
    first, second = (link(act(admin, "reset", clinician.user)) for _ in range(2))
    assert not is_signed_in(clinician)
    assert not any(can_sign_in(clinician.user, password) for _ in range(5))
    assert not is_signed_in(use(first))
    use(second)
    assert can_sign_in(clinician.user, CHOSEN)
    assert ("reset_access", clinician.user.username) in audited()


def test_a_reactivated_user_signs_in_anew(admin, clinician, password):
    act(admin, "deactivate", clinician.user)
    assert not can_sign_in(clinician.user, password)
    act(admin, "reactivate", clinician.user)
    assert not is_signed_in(clinician)
    assert can_sign_in(clinician.user, password)
    actions = [action for action, _ in audited()]
    assert actions == ["deactivated_user", "gave_wrong_password", "reactivated_user", "signed_in"]


@pytest.mark.parametrize("action", ["reset", "deactivate"])
@pytest.mark.parametrize("role", [Role.CLINICIAN, Role.PATIENT])
def test_an_account_with_a_role_elsewhere_is_neither_taken_over_nor_locked_out(
    admin, clinician, other_site, action, role
):
    clinician.user.memberships.create(site=other_site, role=role)
    assert "a site that you do not administer" in act(admin, action, clinician.user).text
    assert is_signed_in(clinician)
    assert audited() == []


def test_roles_change_only_at_the_administrators_sites(admin, clinician, site, other_site):
    user = clinician.user
    user.memberships.create(site=other_site, role=Role.SCREENER)
    data = {site.pk.hex: [Role.SUPERVISOR], other_site.pk.hex: [Role.ADMINISTRATOR]}
    assert other_site.name not in act(admin, "detail", user, data).text
    assert roles(user) == {(site.name, "supervisor"), (other_site.name, "screener")}
    assert audited() == [
        ("granted_role", f"{user.username}: supervisor"),
        ("withdrew_role", f"{user.username}: clinician"),
    ]
    act(admin, "detail", user)
    assert roles(user) == {(other_site.name, "screener")}


def test_a_users_last_role_stays(admin, clinician, site):
    assert "Deactivate the user instead" in act(admin, "detail", clinician.user).text
    assert roles(clinician.user) == {(site.name, "clinician")}


def test_the_last_administrator_who_can_sign_in_stays(admin, invite, site):
    path = link(invite(roles=[Role.ADMINISTRATOR]))
    step_down = {site.pk.hex: [Role.CLINICIAN]}
    assert "no administrator who can sign in" in act(admin, "detail", admin.user, step_down).text
    for action in ("deactivate", "reset"):
        act(admin, action, admin.user)
    assert is_signed_in(admin)
    assert roles(admin.user) == {(site.name, "administrator")}
    use(path)
    assert act(admin, "detail", admin.user, step_down).status_code == 200
    assert roles(admin.user) == {(site.name, "clinician")}


def test_whoever_adds_a_site_administers_it(admin, site):
    for name in ("Depot", "depot"):
        response = admin.post(reverse("staff:sites"), {"name": name, "time_zone": "Asia/Tokyo"})
    assert "already have a site" in response.text
    assert roles(admin.user) == {(site.name, "administrator"), ("Depot", "administrator")}
    assert Site.objects.get(name="Depot").time_zone == "Asia/Tokyo"


def test_a_site_can_be_renamed_and_given_another_time_zone(member, site, other_site):
    client = member(site, Role.ADMINISTRATOR)
    client.user.memberships.create(site=other_site, role=Role.ADMINISTRATOR)
    url = reverse("staff:edit_site", args=[site.pk])
    taken = client.post(url, {"name": other_site.name.upper(), "time_zone": "UTC"})
    assert "already have a site" in taken.text
    for name in (site.name, "North depot"):
        client.post(url, {"name": name, "time_zone": "Asia/Tokyo"})
        site.refresh_from_db()
        assert (site.name, site.time_zone) == (name, "Asia/Tokyo")
    assert Entry.objects.filter(action="changed_site", site=site).count() == 2


def listed(admin):
    return admin.get(reverse("staff:list")).text


def add_second_site(admin, site, other_site):
    admin.user.memberships.create(site=other_site, role=Role.ADMINISTRATOR)
    both = {site.pk.hex: [Role.CLINICIAN], other_site.pk.hex: [Role.SCREENER]}
    return act(admin, "detail", User.objects.get(username="nurse"), both)


def test_a_link_outlasts_a_role_at_another_site_of_its_issuer(admin, invite, site, other_site):
    path = link(invite())
    assert "Link not used yet" in add_second_site(admin, site, other_site).text
    assert is_signed_in(use(path))


def test_a_link_that_would_widen_its_issuers_reach_ends_and_says_so(
    member, invite, site, other_site
):
    path, senior = link(invite()), member(site, Role.ADMINISTRATOR)
    assert "link no longer works" in add_second_site(senior, site, other_site).text
    assert "Needs a new link" in listed(senior)
    assert not is_signed_in(use(path))


def test_the_list_calls_no_dead_link_unused(admin, invite, settings):
    invite()
    nurse = User.objects.get(username="nurse")
    act(admin, "reactivate", nurse)
    assert "Link not used yet" in listed(admin)
    act(admin, "deactivate", nurse)
    act(admin, "reactivate", nurse)
    assert "Link not used yet" not in listed(admin)
    act(admin, "reset", nurse)
    assert "Link not used yet" in listed(admin)
    settings.PASSWORD_RESET_TIMEOUT = -1
    assert "Link not used yet" not in listed(admin)


class FirstReleaseLink(PasswordResetTokenGenerator):
    key_salt = "webapp.accounts.links accounts:welcome"

    def _make_hash_value(self, user, timestamp):
        sites = [str(user.memberships.get().site_id)]
        return f"{user.pk} {user.password} True {sites} ['', ''] {timestamp}"


@pytest.mark.parametrize("joins_a_site", [False, True])
def test_a_link_of_the_first_release_works(admin, invite, site, other_site, joins_a_site):
    invite()
    User.objects.update(link_issued_at=None, link_issued_by=None, link_sites=[])
    nurse = User.objects.get(username="nurse")
    path = reverse("accounts:welcome", args=[nurse.pk, FirstReleaseLink().make_token(nurse)])
    migration = import_module("webapp.people.accounts.migrations.0003_find_waiting_links")
    migration.find_links(apps, SimpleNamespace(connection=connection))
    if joins_a_site:
        add_second_site(admin, site, other_site)
    assert "Link not used yet" in listed(admin)
    assert is_signed_in(use(path))


def test_a_name_is_corrected_only_by_an_administrator_of_all_its_sites(
    admin, clinician, other_site
):
    user = clinician.user
    act(admin, "detail", user, {"full_name": "Test Nurse"})
    assert audited() == [("renamed_user", f"{user.username}: was Test User")]
    user.memberships.create(site=other_site, role=Role.SCREENER)
    assert "Only an administrator of all" in act(admin, "detail", user, {"full_name": "X"}).text
    user.refresh_from_db()
    assert (user.full_name, len(roles(user))) == ("Test Nurse", 2)


@pytest.fixture
def joining_link(admin, site):
    url = reverse("staff:invite") + "?has_account"
    return link(admin.post(url, {"full_name": "Test Visitor", site.pk.hex: [Role.SCREENER]}))


def test_someone_from_another_site_joins_by_their_own_act_and_once(
    admin, joining_link, member, site, other_site, password
):
    visitor, second = (member(other_site, Role.CLINICIAN) for _ in range(2))
    tab = Tab(visitor, joining_link)
    assert "password is wrong" in tab.press("Add to my account", password="a slip").text
    assert visitor.user.username not in listed(admin)
    tab.press("Add to my account", password=password)
    assert roles(visitor.user) == {(site.name, "screener"), (other_site.name, "clinician")}
    assert "Test Visitor" not in listed(admin)
    assert "no longer works" in second.post(joining_link, {"password": password}).text
    assert "a site that you do not administer" in act(admin, "reset", visitor.user).text


def test_a_joining_link_serves_neither_a_stranger_nor_a_patient(
    joining_link, member, other_site, password
):
    assert not is_signed_in(use(joining_link))
    patient = member(other_site, Role.PATIENT)
    assert "Only a staff account" in patient.post(joining_link, {"password": password}).text
    assert roles(patient.user) == {(other_site.name, "patient")}


def test_an_ordinary_link_adds_no_role_to_another_account(invite, member, other_site, password):
    visitor = member(other_site, Role.CLINICIAN)
    visitor.post(link(invite()), {"password": password})
    assert roles(visitor.user) == {(other_site.name, "clinician")}


def test_the_list_says_who_can_export_or_erase(admin, member, site):
    assert "Nobody yet" in listed(admin)
    User.objects.filter(pk=member(site, Role.CLINICIAN).user.pk).update(full_name="Test Doctor")
    assert "Test Doctor" in listed(admin).partition("Exporting or erasing")[2]
