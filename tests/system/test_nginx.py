"""The nginx example of deploy/, with real TLS, in front of the real server."""

import re
import shutil
import socket
import subprocess
import sys
import time
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlencode

import pytest
import trustme
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from analysis.formats import capture
from analysis.simulator.model import Model, simulate
from benchmarks.visitor import PASSWORD, Visitor
from tests.harness.processes import free_port

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs 127.0.0.2 on loopback")

# nginx reaches the server from 127.0.0.1. These are two other computers.
DESK, OTHER_DESK = "127.0.0.2", "127.0.0.3"
MAIN = """
daemon off; master_process off; pid nginx.pid; events {}
http {
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path unused; uwsgi_temp_path unused; scgi_temp_path unused;
    access_log access.log;
    include phasecardio*.conf;
}
"""


class Browser(Visitor):
    def _open(self, path, data, headers=None):
        # Over https, Django refuses a form that does not say where it is from.
        return super()._open(path, data, {"Origin": self.url.rstrip("/")} | (headers or {}))


@pytest.fixture
def server(repository, start_server, tmp_path, monkeypatch):
    """Only the example's ports and paths are changed."""
    if not (nginx := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        pytest.skip("needs nginx")
    authority = trustme.CA()
    certificate = authority.issue_cert("localhost")
    certificate.cert_chain_pems[0].write_to_path(tmp_path / "certificate.pem")
    certificate.private_key_pem.write_to_path(tmp_path / "key.pem")
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))

    port = free_port()
    env = {"PHASECARDIO_URL": f"https://localhost:{port}", "PHASECARDIO_PROXIES": "127.0.0.1"}
    server = start_server(env=env)
    server.public_url, server.tls_port = env["PHASECARDIO_URL"], port
    changes = {
        "listen 80": f"listen 127.0.0.1:{free_port()}",
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:8001": f"127.0.0.1:{server.port}",
        "127.0.0.1:8002": f"127.0.0.1:{server.port}",
        "/etc/phasecardio/tls": str(tmp_path),
        "/var/log/nginx": str(tmp_path),
    }
    for example in (repository / "deploy" / "nginx").iterdir():
        text = re.sub("|".join(changes), lambda found: changes[found[0]], example.read_text())
        assert all(re.findall(r"^ *(?:listen|server) (?:(127\.0\.0\.1:)|[^{])", text, re.M))
        (tmp_path / example.name).write_text(text)
    (tmp_path / "nginx.conf").write_text(MAIN)
    with subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
        try:
            server.wait_until(lambda: proxy.poll() is not None or is_open(port))
            yield server
        finally:
            proxy.terminate()


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def ask(server, path, *, source=DESK, headers=None, form=None, directly=False):
    kind, host, port = HTTPSConnection, "localhost", server.tls_port
    if directly:
        kind, host, port = HTTPConnection, "127.0.0.1", server.port
    connection = kind(host, port, source_address=(source, 0), timeout=120)
    connection.request("POST" if form else "GET", path, form and urlencode(form), headers or {})
    response = connection.getresponse()
    response.read()
    connection.close()
    return response


def sign_in(server, password, source, claimed):
    cookie = ask(server, "/sign-in/").headers["Set-Cookie"].partition(";")[0]
    headers = {
        "Content-Type": "application/x-www-form-urlencoded",
        "Cookie": cookie,
        "Origin": server.public_url,
        "X-CSRFToken": cookie.partition("=")[2],
        "X-Forwarded-For": claimed,
    }
    form = {"username": "visitor", "password": password}
    return ask(server, "/sign-in/", source=source, headers=headers, form=form)


def check_headers(server):
    headers = ask(server, "/sign-in/").headers
    assert int(re.search(r"max-age=(\d+)", headers["Strict-Transport-Security"])[1]) >= 31_536_000
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert "no-store" in headers["Cache-Control"]
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["Referrer-Policy"] == headers["Cross-Origin-Opener-Policy"] == "same-origin"
    assert headers["Server"] == "nginx"
    style = ask(server, "/static/site/tokens.css", headers={"Accept-Encoding": "gzip"}).headers
    assert (style["Content-Encoding"], style["Access-Control-Allow-Origin"]) == ("gzip", None)


def check_that_only_the_proxy_is_believed(server):
    direct = ask(server, "/sign-in/", headers={"X-Forwarded-Proto": "https"}, directly=True)
    assert (direct.status, direct.headers["Location"]) == (301, f"{server.public_url}/sign-in/")
    assert ask(server, "/sign-in/", headers={"Host": "elsewhere.example"}).status == 400

    for attempt in range(5):
        sign_in(server, "wrong", DESK, claimed=f"192.0.2.{attempt}")
    assert sign_in(server, PASSWORD, DESK, claimed=OTHER_DESK).status == 429
    admitted = sign_in(server, PASSWORD, OTHER_DESK, claimed=DESK)
    assert admitted.status == 302
    addresses = server.store.query("SELECT address FROM accounts_signin")
    assert sorted(addresses) == [("127.0.0.1",), (OTHER_DESK,)]
    cookies = admitted.headers.get_all("Set-Cookie")
    assert any("_session=" in cookie for cookie in cookies)
    for cookie in cookies:
        assert cookie.startswith("__Host-")
        assert {"Secure", "HttpOnly", "SameSite=Lax", "Path=/"} <= set(cookie.split("; "))


def test_a_clinic_works_behind_the_example(server, pair_agent, tmp_path):
    assert server.setup_link.startswith(f"{server.public_url}/")
    visitor = Browser(server.setup_link)
    check_headers(server)
    check_that_only_the_proxy_is_believed(server)

    def wait_for(path, text):
        # Slowly, or the asking would take the processor from the worker.
        server.wait_until(lambda: text in visitor.get(path)[1] or time.sleep(0.5))

    patient = visitor.add_patient("Testpatient")
    # Above the 1 MB that nginx allows unless told otherwise.
    content = capture.encode(simulate(Model(duration_s=600, rate_hz=500)).recording)
    assert len(content) > 2**20
    uploaded, _ = visitor.upload(f"{patient}upload/", "ecg", content, field="ecg", condition="rest")
    assert "/recordings/" in uploaded
    wait_for(uploaded, 'id="result"')

    recorder, _ = visitor.add_recorder("Room 2")
    _, page = visitor.post(f"{recorder}code/", driver="replay")
    url, code = re.search(r"agent pair (\S+) (\S+)", page).groups()
    assert url == server.public_url
    (tmp_path / "source").write_bytes(capture.encode(simulate(Model(duration_s=6)).recording))
    pair_agent(url, code, tmp_path / "source")
    wait_for(f"{patient}record/", "Ready")
    live = visitor.start(patient, recorder, 30)

    def watch(origin):
        address, headers = f"wss{live.removeprefix('https')}socket", {"Cookie": visitor.cookie}
        return connect(address, origin=origin, additional_headers=headers, proxy=None)

    with watch(url) as viewer:
        assert any(isinstance(message, bytes) for message in viewer)
    for origin in (url.replace("https", "http"), "https://localhost", "https://elsewhere.example"):
        with pytest.raises(InvalidStatus, match="403"), watch(origin):
            pass
    wait_for(live, 'id="result"')

    assert not any(log.read_text() for log in tmp_path.glob("*.log"))
