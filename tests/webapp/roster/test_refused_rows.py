from datetime import timedelta

import pytest
from django.utils import timezone

from webapp.operations.privacy.erasing.services import erase
from webapp.people.accounts.models import Role
from webapp.people.patients.models import Patient
from webapp.workplace.roster.models import RefusedRow

HEADER = "Badge,Surname,First name,Born\n"


@pytest.fixture
def imported(upload):
    upload(HEADER + "0042,Holder,Ann,1990-01-02\n").confirm()
    rows = "7,Good,Bob,1985-06-07\n8,Undated,Cy,never\n0042,Other,Di,1970-03-04\n"
    return upload(HEADER + rows).confirm()


def test_refused_rows_are_shown_after_the_import_and_from_the_roster(imported, screener):
    assert imported.page.url == imported.url
    page = screener.get(imported.url).text
    for words in ("Undated Cy", "“never” is not a date", "Other Di", "held by Holder Ann"):
        assert words in page
    assert "Good" not in page
    assert imported.url in screener.get("/roster/").text
    assert screener.post(imported.url, {"confirm": "again"}).url == imported.url


def test_only_the_sites_screeners_see_or_delete_them(imported, member, site, other_site):
    outsider = member(other_site, Role.SCREENER)
    assert imported.url not in outsider.get("/roster/").text
    for client in (outsider, member(site, Role.ADMINISTRATOR)):
        assert client.get(imported.url).status_code == 404
        assert client.post(f"{imported.url}cancel/").status_code == 404
    member(site, Role.SCREENER).post(f"{imported.url}cancel/")
    assert not RefusedRow.objects.exists()


@pytest.mark.parametrize(("days", "left"), [(6, 2), (8, 0)])
def test_they_are_kept_for_a_week(imported, screener, days, left):
    RefusedRow.objects.update(imported_at=timezone.now() - timedelta(days=days))
    screener.get("/roster/")
    assert RefusedRow.objects.count() == left


def test_an_erasure_takes_the_rows_with_the_name_or_the_badge(imported, upload, clinician):
    upload(HEADER + "9,New,Eve,1980-01-01\n42,,,\n10,HOLDER,A.,never\n").confirm()
    assert RefusedRow.objects.count() == 4
    erase(clinician.user, Patient.objects.get(family_name="Holder").pk)
    assert RefusedRow.objects.get().name == "Undated Cy"
