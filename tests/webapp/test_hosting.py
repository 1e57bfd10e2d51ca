import os
import subprocess
import sys
from ipaddress import ip_network

import pytest
from asgiref.sync import async_to_sync

from webapp.core import hosting
from webapp.core.forwarded import Forwarded

PROXIES = [ip_network("127.0.0.1"), ip_network("10.0.0.0/24")]
CLIENT, CLAIMED = "192.0.2.7", "198.51.100.1"


def seen(peer, forwarded_for, proxies=PROXIES):
    """Return the scope that the application gets."""
    scopes = []

    async def application(scope, receive, send):
        scopes.append(scope)

    headers = [(b"x-forwarded-for", value.encode()) for value in forwarded_for]
    headers.append((b"x-forwarded-proto", b"https"))
    scope = {"type": "http", "scheme": "http", "client": [peer, 1], "headers": headers}
    async_to_sync(Forwarded(application, proxies).__call__)(scope | {"root_path": "/x"}, None, None)
    return scopes[0]


@pytest.mark.parametrize(
    ("peer", "forwarded_for", "client", "scheme"),
    [
        ("127.0.0.1", [CLIENT], CLIENT, "https"),
        ("::ffff:127.0.0.1", [CLIENT], CLIENT, "https"),
        ("127.0.0.1", [f"{CLAIMED}, {CLIENT}"], CLIENT, "https"),
        ("127.0.0.1", [CLAIMED, CLIENT], CLIENT, "https"),
        ("127.0.0.1", [f"{CLAIMED}, {CLIENT}, 10.0.0.5"], CLIENT, "https"),
        ("127.0.0.1", [f"{CLAIMED}, unknown"], "127.0.0.1", "https"),
        ("127.0.0.1", [], "127.0.0.1", "https"),
        (CLIENT, [CLAIMED], CLIENT, "http"),
    ],
)
def test_only_what_a_named_proxy_wrote_is_believed(peer, forwarded_for, client, scheme):
    scope = seen(peer, forwarded_for)
    assert (scope["client"][0], scope["scheme"], scope["root_path"]) == (client, scheme, "")


def test_by_default_not_even_loopback_is_a_proxy():
    scope = seen("127.0.0.1", [CLAIMED], hosting.read_proxies())
    assert (scope["client"][0], scope["scheme"]) == ("127.0.0.1", "http")


@pytest.mark.parametrize(
    ("typed", "origin", "host"),
    [
        ("https://ECG.example.org:443/", "https://ecg.example.org", "ecg.example.org"),
        ("http://192.0.2.7:8000", "http://192.0.2.7:8000", "192.0.2.7"),
        ("https://[2001:db8::1]", "https://[2001:db8::1]", "[2001:db8::1]"),
    ],
)
def test_the_public_address_is_written_as_a_browser_writes_it(monkeypatch, typed, origin, host):
    monkeypatch.setenv("PHASECARDIO_URL", typed)
    assert hosting.read_public_url() == origin
    assert hosting.allowed_hosts(origin)[0] == host


def test_a_link_ignores_the_host_that_the_request_names(settings, rf):
    settings.PUBLIC_URL = "https://ecg.example.org"
    request = rf.get("/", HTTP_HOST="localhost:81")
    assert hosting.public_link(request, "/join/") == "https://ecg.example.org/join/"


def test_djangos_deployment_check_is_clean_with_an_https_address(repository, tmp_path):
    env = {"PHASECARDIO_DATA_DIR": str(tmp_path), "PHASECARDIO_URL": "https://ecg.example.org"}
    command = [sys.executable, "-m", "phasecardio", "manage", "check", "--deploy"]
    output = subprocess.check_output(command, cwd=repository, env=os.environ | env, text=True)
    assert output == "System check identified no issues (0 silenced).\n"
