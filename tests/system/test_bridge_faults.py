"""Faults in mid-recording, between a real agent and a real server. No sample may be lost."""

import socket
import sys
import threading
from contextlib import closing, suppress

import numpy as np
import psutil
import pytest
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

import analysis
from analysis.formats import capture
from analysis.simulator.model import Interference, Model, simulate
from benchmarks.visitor import Visitor
from devices.protocol import MAX_MESSAGE_BYTES, SOCKET_PATH, Close, decode
from devices.server import Server
from devices.spool import recover_all

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# The file ends before the recording's length does, which keeps these tests short.
SOURCE = simulate(Model(duration_s=8, interference=Interference(white_mv=0.01))).recording
SAMPLES = SOURCE.channels[0].samples.astype(np.float32)


class Cable:
    """A relay on loopback that can swallow what it carries, and be cut."""

    def __init__(self, port):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self._port, self._ends = port, []
        self.is_dead, self.swallowed = False, 0
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        for end in list(self._ends):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def close(self):
        self._ends.append(self._listener)
        self.cut()
        for end in self._ends:
            end.close()

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                try:
                    far = socket.create_connection(("127.0.0.1", self._port))
                except OSError:
                    near.close()
                    continue
                self._ends += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                if self.is_dead:
                    self.swallowed += len(data)
                else:
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)


class Bench:
    """A recording that is under way, with its first second stored."""

    def __init__(self, server, cable, pair_agent, file):
        self.server, self.cable = server, cable
        self.visitor = Visitor(server.setup_link)
        patient = self.visitor.add_patient("Testpatient")
        recorder, code = self.visitor.add_recorder("Room 2")
        self.agent = pair_agent(cable.url, code, file)
        server.wait_until(lambda: "Ready" in self.visitor.get(f"{patient}record/")[1])
        self.page = self.visitor.start(patient, recorder, 30)
        server.wait_until(lambda: self.stored_frames() >= 10)

    def stored_frames(self):
        return self.server.store.query("SELECT count(*) FROM live_storedframe")[0][0]

    def swallow_frames(self):
        self.cable.is_dead, self.cable.swallowed = True, 0
        self.server.wait_until(lambda: self.cable.swallowed > 2000)

    def mend(self):
        self.cable.cut()
        self.cable.is_dead = False

    def outcome(self):
        """Return the stored samples and the result's page, once the agent has let its spool go."""
        self.server.wait_until(lambda: not any((self.agent.folder / "spool").iterdir()))
        self.server.wait_until(lambda: 'id="result"' in self.visitor.get(self.page)[1])
        assert "Traceback" not in self.server.output
        # On a slow machine the sweep may have saved a first part.
        latest = max(self.server.data_dir.glob("files/recordings/*/original-*"))
        return analysis.read(latest).channels[0].samples, self.visitor.get(self.page)[1]


@pytest.fixture
def bench(empty_server, pair_agent, tmp_path):
    (tmp_path / "source").write_bytes(capture.encode(SOURCE))
    with closing(Cable(empty_server.port)) as cable:
        yield Bench(empty_server, cable, pair_agent, tmp_path / "source")


def test_a_link_that_swallows_frames_and_is_cut_loses_nothing(bench):
    bench.swallow_frames()
    before = bench.stored_frames()
    assert before < 75
    bench.mend()
    stored, _ = bench.outcome()
    np.testing.assert_array_equal(stored, SAMPLES)


def test_a_server_killed_in_mid_recording_loses_nothing(bench, start_server):
    supervisor = psutil.Process(bench.server.process.pid)
    family = [supervisor, *supervisor.children(recursive=True)]
    for process in family:
        process.kill()
    bench.server.process.wait()
    assert 10 <= bench.stored_frames() < 75
    bench.server = start_server(bench.server.data_dir, port=bench.server.port)
    stored, _ = bench.outcome()
    np.testing.assert_array_equal(stored, SAMPLES)


def test_a_killed_agent_delivers_all_that_it_had_spooled(bench):
    bench.swallow_frames()
    bench.agent.kill()
    (spool,) = recover_all(bench.agent.folder / "spool")
    assert bench.stored_frames() < spool.last_sequence
    assert spool.next_sample < len(SAMPLES)
    bench.mend()
    bench.agent.start()
    stored, page = bench.outcome()
    np.testing.assert_array_equal(stored, SAMPLES[: spool.next_sample])
    assert "Cut short" in page
    assert "agent on the recorder’s computer was stopped" in page


def test_a_faulty_agent_is_closed_with_the_reason_and_disturbs_no_other(bench):
    server = Server(bench.server.url)
    token, _ = server.pair(bench.visitor.add_recorder("Faulty")[1])
    address = server.url.replace("http", "ws") + SOCKET_PATH
    headers = {"Authorization": f"Bearer {token}"}
    for message, code, reason in (
        ("{", Close.MALFORMED, "not JSON"),
        (bytes(MAX_MESSAGE_BYTES + 1), Close.TOO_LARGE, "bytes"),
    ):
        with connect(address, additional_headers=headers, proxy=None) as link:
            link.send(message)
            assert reason in decode(link.recv(60)).reason
            with pytest.raises(ConnectionClosed) as closed:
                link.recv(60)
            assert closed.value.rcvd.code == code
    stored, _ = bench.outcome()
    np.testing.assert_array_equal(stored, SAMPLES)
