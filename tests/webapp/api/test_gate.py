"""Every operation by token: as every role, as staff of another site, and with no token."""

import pytest
from django.test import Client

from webapp.exchange.api.v1.api import api
from webapp.people.accounts.models import STAFF_ROLES, Role


@pytest.fixture
def walk(analysed, ecg_file):
    recording = analysed(ecg_file())
    ids = {"patient_id": recording.patient_id, "recording_id": recording.pk}
    bodies = {"create_patient": {"family_name": "Synthetic", "allow_duplicate": True}}
    formats = {"export_recording": "original", "export_patient": "trend"}
    file = ecg_file()

    def send(client, method, path, name):
        url = path.format(**ids, format=formats.get(name))
        if name == "upload_recording":
            file.seek(0)
            answers = {"rate_hz": 500, "unit": "mV", "allow_duplicate": "true"}
            return client.post(url, {"file": file} | answers)
        return getattr(client, method)(url, bodies.get(name, {}), content_type="application/json")

    def walk_as(client):
        """The operations come from the API itself, so a new one cannot be left out."""
        return {
            (method, path): send(client, method, path, operation["operationId"])
            for path, methods in api.get_openapi_schema(path_prefix="/api/v1/")["paths"].items()
            for method, operation in methods.items()
        }

    return walk_as


def statuses(responses):
    return {response.status_code for response in responses.values()}


def test_only_a_clinicians_token_opens_anything(walk, by_token, member, site):
    for role in [*Role, None]:
        responses = walk(by_token(member(site, *filter(None, [role])).user))
        assert statuses(responses) == ({200, 201} if role == Role.CLINICIAN else {404}), role
        assert all("no-store" in each["Cache-Control"] for each in responses.values())


def test_a_clinician_elsewhere_sees_nothing_here_whatever_else_they_are_here(
    walk, by_token, member, site, other_site, patient
):
    user = member(site, *set(STAFF_ROLES) - {Role.CLINICIAN}).user
    user.memberships.create(site=other_site, role=Role.CLINICIAN)
    for (method, path), response in walk(by_token(user)).items():
        assert response.status_code in ((404,) if "{" in path else (200, 201)), (method, path)
        for secret in (patient.family_name, str(patient.pk), str(site.pk)):
            assert secret not in response.text, (method, path)


def test_nothing_but_a_living_token_is_let_in(walk, by_token, clinician):
    assert statuses(walk(clinician)) == {401}
    assert statuses(walk(Client(headers={"Authorization": "Bearer a-guess"}))) == {401}
    program = by_token(clinician.user)
    clinician.user.is_active = False
    clinician.user.save()
    assert statuses(walk(program)) == {401}
