"""The API on the real server: the manual's example, and then requests made from its schema."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import numpy as np
import pytest

from analysis.simulator.model import Model, simulate

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ("bash", "curl", "jq"))), reason="needs bash, curl and jq"
)
PASSWORD = "a long test password"
# Set it to some hundreds for a thorough run, which also tries every boundary and chains requests.
EXAMPLES = os.environ.get("PHASECARDIO_API_EXAMPLES")
EFFORT = ["-n", EXAMPLES] if EXAMPLES else ["-n", "5", "--phases", "fuzzing"]


def make_token(server):
    """Go through the pages, as the first user does."""
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def submit(url, **fields):
        form = browser.open(url).read().decode()
        fields["csrfmiddlewaretoken"] = re.search(r'csrfmiddlewaretoken" value="(\w+)', form)[1]
        return browser.open(url, urlencode(fields).encode()).read().decode()

    account = {"full_name": "Test", "username": "test", "site_name": "Test", "time_zone": "UTC"}
    submit(server.setup_link, password1=PASSWORD, password2=PASSWORD, **account)
    page = submit(f"{server.url}/account/tokens/new/", name="Test", password=PASSWORD)
    return re.search(r"<code>(\w+)</code>", page)[1]


def first_id(server, token, path):
    request = Request(f"{server.url}/api/v1/{path}", headers={"Authorization": f"Bearer {token}"})
    return json.load(build_opener(ProxyHandler({})).open(request))["items"][0]["id"]


def test_the_manuals_example_works_and_the_api_keeps_to_its_schema(
    start_server, repository, tmp_path
):
    server = start_server()
    token = make_token(server)
    env = os.environ | {"SERVER": server.url, "TOKEN": token, "no_proxy": "*"}

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    truth = simulate(Model(duration_s=20, heart_rate_bpm=66))
    (lead,) = truth.recording.channels
    table = np.c_[np.arange(len(lead.samples)) / lead.rate_hz, lead.samples]
    np.savetxt(tmp_path / "ecg.csv", table, "%.4f", ",", header="time (s),I (mV)", comments="")
    manual = (repository / "docs" / "api.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```bash\n(.*?)```", manual, re.DOTALL)
    result = json.loads(run("bash", "-euo", "pipefail", "-c", example))
    assert result["verdict"] == "normal"
    assert result["beta_t"] == pytest.approx(truth.beta_t, abs=0.05)
    assert result["heart_rate_bpm"] == pytest.approx(66, abs=2)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")

    env["PATIENT"] = first_id(server, token, "patients")
    env["RECORDING"] = first_id(server, token, f"patients/{env['PATIENT']}/recordings")
    settings = Path(__file__).with_name("schemathesis.toml")
    schemathesis = [sys.executable, "-m", "schemathesis.cli", "--config-file", settings]
    # Its own fetching gives up after ten seconds, which a busy machine can exceed.
    run("curl", "-sSfO", f"{server.url}/api/v1/openapi.json")
    report = run(*schemathesis, "run", "openapi.json", "--url", server.url, *EFFORT)
    print(report)
    assert re.search(r"Tested: [1-9]", report)
    assert "Traceback" not in server.output
