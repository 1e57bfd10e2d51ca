import json
import ssl
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from uuid import uuid4

import numpy as np
import pytest
import trustme

from devices.drivers import make
from devices.folder import AgentFolder
from devices.protocol import Frame, Hello, Signal, Start
from devices.server import AgentError, Server
from devices.spool import Spool
from phasecardio.cli import main

AUTHORITY = trustme.CA()
PEM = AUTHORITY.cert_pem.bytes().decode()


def tls(host="127.0.0.1"):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    AUTHORITY.issue_cert(host).configure_cert(context)
    return context


class Desk(BaseHTTPRequestHandler):
    def do_POST(self):
        code = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["code"]
        self.server.codes.append(code)
        status, body = {
            "GOOD": (200, '{"token": "secret", "name": "Room 2"}'),
            "MOVED": (302, "<html>"),
        }.get(code, (400, '{"error": "This code has expired."}'))
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("PHASECARDIO_AGENT_DIR", str(tmp_path / "agent"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ca.pem").write_text(PEM)
    (tmp_path / "notes.txt").write_text("Nothing")
    with HTTPServer(("127.0.0.1", 0), Desk) as server:
        server.socket = tls().wrap_socket(server.socket, server_side=True)
        server.codes, server.url = [], f"https://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def pair(desk, words):
    return main(["agent", "pair", desk.url, *words.split()])


def test_pairing_keeps_the_token_private_and_the_driver_can_be_changed(desk, capsys):
    assert pair(desk, "GOOD --ca ca.pem --driver synthetic") == 0
    assert main(["agent", "set", "--driver", "olimex", "--port", "COM3", "--rate", "125"]) == 0
    settings = AgentFolder().load()
    assert (settings.server, settings.token) == (Server(desk.url, PEM), "secret")
    assert (settings.driver, settings.options) == ("olimex", {"port": "COM3", "rate": 125})
    assert "secret" not in capsys.readouterr().out
    if sys.platform != "win32":
        assert (AgentFolder().path / "agent.json").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("words", "advice", "spent"),
    [
        ("OLD --ca ca.pem --driver synthetic", "This code has expired.", ["OLD"]),
        ("MOVED --ca ca.pem --driver synthetic", "HTTP 302", ["MOVED"]),
        ("GOOD --driver synthetic", "pair with --ca FILE", []),
        ("GOOD --ca notes.txt --driver synthetic", "holds no certificate", []),
        ("GOOD --ca absent.pem --driver synthetic", "absent.pem cannot be used", []),
        ("GOOD --ca ca.pem --driver serial", "needs --port", []),
        ("GOOD --ca ca.pem --driver synthetic --port COM3", "takes no --port", []),
        ("GOOD --ca ca.pem --driver synthetic --rate 0", "rate must be", []),
        ("GOOD --ca ca.pem --driver replay --file absent.edf", "absent.edf", []),
        ("GOOD --ca ca.pem --driver brainflow --board toaster", "cyton", []),
    ],
)
def test_a_failed_pairing_says_why_and_spares_the_code(desk, capsys, words, advice, spent):
    assert pair(desk, words) == 1
    assert advice in capsys.readouterr().err
    assert desk.codes == spent
    assert main(["agent"]) == 1
    assert "not paired yet" in capsys.readouterr().err


def test_pairing_again_copies_what_was_never_delivered(desk, capsys):
    AgentFolder().spool.mkdir(parents=True)
    spool = Spool(AgentFolder().spool, uuid4())
    spool.append(Hello("1", "serial", "", (Signal("I", "mV"),), 100))
    spool.append(Frame(spool.recording, 1, 0, np.array([[0.5]])))
    assert pair(desk, "GOOD --ca ca.pem --driver synthetic") == 0
    (copy,) = (AgentFolder().path / "undelivered").iterdir()
    assert copy.read_text() == "time (s),I (mV)\n0.000000,0.5\n"
    assert str(copy) in capsys.readouterr().out
    assert spool.path.exists()


def test_one_folder_serves_one_agent(desk, capsys):
    with AgentFolder().locked():
        assert main(["agent"]) == 1
    assert "already running" in capsys.readouterr().err


def test_a_missing_library_comes_with_the_command_that_installs_it(desk, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "bleak", None)
    monkeypatch.delitem(sys.modules, "devices.drivers.polar", raising=False)
    assert pair(desk, "GOOD --driver polar --address A0") == 1
    assert f"{sys.executable} -m pip install bleak" in capsys.readouterr().err


def test_plain_http_beyond_loopback_takes_a_flag():
    # Making a Server opens no connection.
    with pytest.raises(AgentError, match="--allow-http"):
        Server("http://clinic.invalid")
    with pytest.raises(AgentError, match="https://HOST"):
        Server("clinic.invalid:8000")
    assert Server("http://clinic.invalid", allow_http=True).allow_http


async def test_samples_travel_over_tls_with_the_clinics_authority(peer, tmp_path):
    recording = uuid4()
    async with peer.serving(make("synthetic"), tmp_path, tls(), PEM):
        await peer.say(Start(recording, 0.6))
        await peer.end(recording)
    # At 66 beats a minute the model's first R wave, of 1 mV, is at 0.455 s.
    assert peer.samples(recording).argmax() == pytest.approx(0.455 * 500, abs=2)


@pytest.mark.parametrize(("host", "ca"), [("127.0.0.1", None), ("clinic.invalid", PEM)], ids="ab")
async def test_the_token_is_not_sent_to_an_unproven_server(peer, host, ca):
    async with peer.listening(tls(host)):
        with pytest.raises(ssl.SSLCertVerificationError):
            await Server(peer.url, ca).socket("secret")
    assert peer.authorization is None


async def test_a_refused_handshake_asks_for_a_new_code(peer, tmp_path):
    peer.refusal = 403
    async with peer.serving(make("synthetic"), tmp_path) as agent:
        with pytest.raises(AgentError, match="new code"):
            await agent
