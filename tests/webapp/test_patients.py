from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from webapp.people.accounts.models import Role
from webapp.people.patients.models import Patient


def found(client, **search):
    page = client.post(reverse("patients:list"), search).context["page"]
    return [patient.family_name for patient in page]


@pytest.mark.parametrize(
    ("query", "family_name"),
    [
        ("тестовий", "Тестовий"),
        ("ПЕТР", "Тестовий"),
        ("essai", "Éssai-Modèle"),
        ("ZOE modele", "Éssai-Modèle"),
        ("przyklad", "Przykład"),
        ("ab-007", "Przykład"),
    ],
)
def test_search_ignores_case_accents_and_word_order(clinician, add_patient, query, family_name):
    add_patient("Тестовий", "Пётр")
    add_patient("Éssai-Modèle", "Zoë")
    add_patient("Przykład", identifier="AB-007")
    assert found(clinician, query=query) == [family_name]


def test_a_wildcard_is_only_a_character(clinician, patient):
    assert found(clinician, query="%") == []


def test_pages_hold_everyone_once_with_no_query_for_each(clinician, add_patient):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            found(clinician)
        return len(captured)

    add_patient("Test 00")
    found(clinician)
    for_one = queries()
    for number in range(1, 30):
        add_patient(f"Test {number:02}")
    assert found(clinician) + found(clinician, page=2) == [f"Test {n:02}" for n in range(30)]
    assert queries() == for_one


def test_archiving_hides_a_patient_and_keeps_their_recordings(clinician, patient, queued):
    clinician.post(reverse("patients:archive", args=[patient.pk]))
    assert (found(clinician), found(clinician, archived="on")) == ([], [patient.family_name])
    assert clinician.get(queued.get_absolute_url()).status_code == 200
    clinician.post(reverse("patients:restore", args=[patient.pk]))
    assert found(clinician) == [patient.family_name]


@pytest.mark.parametrize(
    ("typed", "warned"),
    [
        ({"family_name": "ESSAI", "given_name": "zoe"}, True),
        ({"family_name": "Zoë", "given_name": "Éssai", "birth_date": "1970-05-04"}, True),
        ({"family_name": "Essai", "given_name": "Z.", "birth_date": "1970-05-04"}, True),
        ({"family_name": "Other", "identifier": "a1"}, True),
        ({"family_name": "Éssai", "given_name": "Zoë", "birth_date": "1999-01-01"}, False),
        ({"family_name": "Other", "birth_date": "1970-05-04"}, False),
    ],
)
def test_a_likely_duplicate_is_saved_only_when_confirmed(clinician, add_patient, typed, warned):
    add_patient("Éssai", "Zoë", birth_date=date(1970, 5, 4), identifier="A1", is_archived=True)
    response = clinician.post(reverse("patients:create"), typed)
    assert ("may already be here" in response.text) == warned
    if warned:
        assert Patient.objects.count() == 1
        clinician.post(reverse("patients:create"), typed | {"not_a_duplicate": "on"})
    assert Patient.objects.count() == 2


def test_the_duplicate_warning_does_not_look_into_other_sites(clinician, add_patient, other_site):
    add_patient("Elsewhere", site=other_site)
    assert (
        clinician.post(reverse("patients:create"), {"family_name": "Elsewhere"}).status_code == 302
    )


def test_a_clinician_of_two_sites_chooses_among_those_two(clinician, other_site):
    third = type(other_site).objects.create(name="Third clinic")
    clinician.user.memberships.create(site=other_site, role=Role.CLINICIAN)
    for site in (third, other_site):
        clinician.post(reverse("patients:create"), {"family_name": "Test", "site": site.pk})
    assert Patient.objects.get().site == other_site


def test_a_birth_in_the_future_is_refused_and_the_typing_kept(clinician):
    typed = {"family_name": "Kept", "birth_date": "2999-01-01"}
    page = clinician.post(reverse("patients:create"), typed).text
    assert "between 1900 and today" in page
    assert 'value="Kept"' in page
