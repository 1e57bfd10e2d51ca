import pytest

from webapp.exchange.api.v1.schemas.errors import Error


class Api:
    """A program with a token. Each call states the status that it expects."""

    def __init__(self, client):
        self.client = client

    def get(self, path, status=200, **query):
        return self._body(self.client.get(f"/api/v1/{path}", query), status)

    def send(self, method, path, body, status=200):
        send = getattr(self.client, method)
        return self._body(send(f"/api/v1/{path}", body, content_type="application/json"), status)

    def upload(self, patient, file, status=201, **fields):
        file.seek(0)
        url = f"/api/v1/patients/{patient.pk}/recordings"
        return self._body(self.client.post(url, {"file": file} | fields), status)

    def _body(self, response, status):
        assert response.status_code == status, response.content
        if status >= 400:
            assert response.json().keys() == Error.model_fields.keys()
        return response.json()


@pytest.fixture
def api(by_token, clinician):
    return Api(by_token(clinician.user))
