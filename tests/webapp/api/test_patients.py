import pytest

from webapp.people.accounts.models import Role
from webapp.people.audit.models import Action, Entry
from webapp.people.patients.models import Patient


def test_a_patient_is_added_read_and_changed_and_each_step_is_audited(api, site):
    sent = {"family_name": "Synthetic", "birth_date": "1970-03-04", "identifier": "A-1"}
    added = api.send("post", "patients", sent, 201)
    assert added.items() >= (sent | {"site_id": str(site.pk), "sex": None}).items()
    path = f"patients/{added['id']}"
    Patient.objects.update(notes="Typed on the page")

    changed = api.send("patch", path, {"sex": "female", "birth_date": None})
    assert changed == added | {"sex": "female", "birth_date": None} == api.get(path)
    assert Patient.objects.get().notes == "Typed on the page"
    entries = Entry.objects.filter(patient_id=added["id"]).reverse()
    assert [(entry.action, entry.detail) for entry in entries] == [
        (Action.CREATED_PATIENT, ""),
        (Action.VIEWED_PATIENT, ""),
        (Action.CHANGED_PATIENT, "birth_date, sex"),
    ]


def test_a_likely_duplicate_is_saved_only_on_request(api, patient):
    twin = {"family_name": "TESTPATIENT", "given_name": "Synthetic"}
    error = api.send("post", "patients", twin, 409)
    assert (error["code"], error["existing_ids"]) == ("duplicate_patient", [str(patient.pk)])
    assert Patient.objects.count() == 1
    api.send("post", "patients", twin | {"allow_duplicate": True}, 201)


def test_a_clinician_of_two_sites_must_name_one_of_their_own(api, clinician, other_site):
    elsewhere = {"family_name": "Synthetic", "site_id": str(other_site.pk)}
    api.send("post", "patients", elsewhere, 404)
    clinician.user.memberships.create(site=other_site, role=Role.CLINICIAN)
    error = api.send("post", "patients", {"family_name": "Synthetic"}, 422)
    assert error["problems"][0]["field"] == "site_id"
    assert api.send("post", "patients", elsewhere, 201)["site_id"] == str(other_site.pk)
    assert [site["name"] for site in api.get("sites")["items"]] == ["Other clinic", "Test clinic"]


@pytest.mark.parametrize(
    ("field", "value", "status"),
    [
        ("birth_date", "2999-01-01", 422),
        ("birth_date", 86400, 400),
        ("family_name", "  ", 422),
        ("family_name", None, 400),
        ("given_name", "a\0", 400),
        ("birthdate", "1970-01-01", 400),
    ],
)
def test_a_bad_value_is_named_and_changes_nothing(api, patient, field, value, status):
    before = api.get(f"patients/{patient.pk}")
    error = api.send("patch", f"patients/{patient.pk}", {"sex": "male", field: value}, status)
    assert [problem["field"] for problem in error["problems"]] == [field]
    assert api.get(f"patients/{patient.pk}") == before


def test_pages_hold_everyone_once_and_a_search_narrows_them(api, add_patient):
    for number, name in enumerate(["Cé", "Aa", "Ee", "Bb", "Dd"]):
        add_patient(name, identifier="1" * number)
    add_patient("Gone", is_archived=True)
    names, offset = [], 0
    while offset is not None:
        page = api.get("patients", limit=2, offset=offset)
        names.append([each["family_name"] for each in page["items"]])
        offset = page["next_offset"]
    assert (names, page["count"]) == ([["Aa", "Bb"], ["Cé", "Dd"], ["Ee"]], 5)
    assert Entry.objects.filter(action=Action.LISTED_PATIENTS).count() == 1
    api.get("patients", 400, limit=201)

    def found(**search):
        page = api.send("post", "patients/search", search)
        return [each["family_name"] for each in page["items"]]

    assert found(query="CE") == ["Cé"]
    assert found(identifier="11") == ["Ee"]
    assert found(identifier=" ") == []
    assert found(is_archived=True) == ["Gone"]


def test_every_kind_of_failure_has_the_one_shape(api, monkeypatch, caplog):
    assert api.send("post", "patients", "{", 400)["code"] == "invalid_request"
    assert api.send("put", "patients", {}, 405)["code"] == "method_not_allowed"
    assert api.get("patients/17", 404)["code"] == "not_found"
    monkeypatch.delattr("webapp.people.patients.search.matching")
    assert api.send("post", "patients/search", {"query": "Secret"}, 500)["code"] == "server_error"
    assert "AttributeError" in caplog.text
    assert "Secret" not in caplog.text
