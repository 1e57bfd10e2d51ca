import re

import edfio
import pytest
import requests

from analysis.simulator.model import Model, simulate

PASSWORD = "a long test password"


class FirstUser:
    """Creates the first account and a patient, and then uses the pages without a browser."""

    def __init__(self, server):
        self.server, self._session = server, requests.Session()
        self._session.trust_env = False
        setup = server.setup_link.removeprefix(server.url)
        self.get(setup)
        names = {"full_name": "Test", "username": "test", "site_name": "Test", "time_zone": "UTC"}
        self.post(setup, password1=PASSWORD, password2=PASSWORD, **names)
        self.patient = self.post("/patients/new/", family_name="Synthetic").url.split("/")[-2]

    def get(self, path, **query):
        return self._session.get(self.server.url + path, params=query)

    def post(self, path, files=None, **fields):
        fields["csrfmiddlewaretoken"] = self._session.cookies["phasecardio_csrf"]
        return self._session.post(self.server.url + path, fields, files=files)

    def upload(self, content):
        """Return the new recording's id."""
        files = {"ecg": ("ecg.edf", content)}
        page = self.post(f"/patients/{self.patient}/upload/", files, condition="rest")
        return re.search(r"/recordings/([-\w]+)/", page.url)[1]

    def state(self, recording):
        return self.get(f"/recordings/{recording}/state/").json()["state"]

    def wait_for(self, recording, *states):
        self.server.wait_until(lambda: self.state(recording) in (*states, "failed"))
        assert self.state(recording) in states, self.server.output


@pytest.fixture
def first_user():
    return FirstUser


@pytest.fixture
def edf():
    def make(duration_s):
        (lead,) = simulate(Model(duration_s=duration_s)).recording.channels
        signal = edfio.EdfSignal(lead.samples, lead.rate_hz, label="I", physical_dimension="mV")
        return edfio.Edf([signal]).to_bytes()

    return make
