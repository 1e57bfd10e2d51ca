"""The users whom a fault meets, and the check that nothing they were promised was lost."""

import asyncio
import hashlib
import itertools
import re
import threading
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import requests

import analysis
from analysis.formats import capture
from analysis.simulator.model import Interference, Model, simulate
from benchmarks.cluster import PATIENCE_S, wait_for
from benchmarks.station import Station
from benchmarks.visitor import PASSWORD

SOURCE = simulate(Model(duration_s=12, interference=Interference(white_mv=0.01))).recording
UPLOAD_EVERY_S = 2
# The longest there is. The tests stop it themselves, once the fault is over.
LIVE_S = 300

_numbers = itertools.count(1)


def new_file():
    (lead,) = SOURCE.channels
    shifted = replace(lead, samples=lead.samples + next(_numbers) / 1000)
    return capture.encode(replace(SOURCE, channels=(shifted,)))


@contextmanager
def background():
    """Yield a function that runs a coroutine in another thread, and returns its future."""
    loop, ended = asyncio.new_event_loop(), asyncio.Event()

    def run():
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            runner.run(ended.wait())

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield lambda work: asyncio.run_coroutine_threadsafe(work, loop)
    finally:
        loop.call_soon_threadsafe(ended.set)
        thread.join(PATIENCE_S)


class Users:
    """`visitor` browses and watches. Agents and uploading programs use `other_url`."""

    def __init__(self, visitor, other_url, query, files, spools, spawn):
        self.visitor, self.other_url = visitor, other_url
        self._query, self.files, self._spools, self._spawn = query, files, spools, spawn
        _, page = visitor.post("/account/tokens/new/", name="Load", password=PASSWORD)
        self._token = re.search(r"<code[^>]*>([^<]+)", page)[1]
        # The hash of what was sent, for each recording that the server said it had saved.
        self.acknowledged = {}
        self._uploading = threading.Lock()
        self.station = self.add_station()

    def add_station(self):
        station = Station(self.visitor, next(_numbers), LIVE_S, self._spools, self.other_url)
        self._spawn(station.agent.run())
        return station

    def add_patient(self):
        return self.visitor.add_patient(f"Synthetic {next(_numbers)}").split("/")[-2]

    def upload(self, patient, content=None):
        """Return the API's answer, or None if the connection broke."""
        content = content or new_file()
        try:
            answer = self._post(
                f"{self.other_url}api/v1/patients/{patient}/recordings",
                {"Authorization": f"Bearer {self._token}"},
                files={"file": ("ecg.capture", content)},
            )
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            return None
        if answer.status_code == 201:
            self.acknowledged[answer.json()["id"]] = hashlib.sha256(content).hexdigest()
        return answer

    def submit(self, path, headers=None, **form):
        """Post a form as the visitor's browser would."""
        session = {"Cookie": self.visitor.cookie, "X-CSRFToken": self.visitor.csrf_token}
        return self._post(self.visitor.url + path, session | (headers or {}), **form)

    def submit_file(self, patient, headers=None):
        form = {"files": {"ecg": ("ecg.capture", new_file())}, "data": {"condition": "rest"}}
        return self.submit(f"patients/{patient}/upload/", headers, **form)

    @contextmanager
    def recording(self, station):
        """Record live throughout the block, and then compare each stored sample."""
        outcome = self._spawn(station.record())
        self.see_frames(station)
        yield
        if not outcome.done():
            self.stop(station)
        outcome = outcome.result(PATIENCE_S)
        ((name,),) = self._query(
            "SELECT file FROM recordings_original "
            f"WHERE file LIKE 'recordings/{outcome.recording}/%' AND NOT is_superseded"
        )
        stored = analysis.read(self.files / name).channels[0].samples
        np.testing.assert_array_equal(stored, outcome.sent[: len(stored)])
        assert len(stored) >= np.isfinite(outcome.shown).sum() > 0

    def see_frames(self, station):
        before = station.frames_shown
        wait_for(lambda: station.frames_shown > before + 5, "frames at the viewer")

    def stop(self, station):
        self.visitor.post(f"{station.page}stop/")

    @contextmanager
    def at_work(self, may_get=()):
        """Upload and record throughout the block. `may_get` are the failures that it excuses."""
        patient, statuses, ended = self.add_patient(), [], threading.Event()

        def keep_uploading():
            while not ended.is_set():
                with self._uploading:
                    answer = self.upload(patient)
                statuses.append(None if answer is None else answer.status_code)
                ended.wait(UPLOAD_EVERY_S)

        uploads = self._spawn(asyncio.to_thread(keep_uploading))
        try:
            with self.recording(self.station):
                yield
                before = len(statuses)
                wait_for(lambda: 201 in statuses[before:], "an upload after the fault")
        finally:
            ended.set()
        uploads.result(PATIENCE_S)
        assert set(statuses) <= {201, *may_get}
        self.check_nothing_is_lost()

    @contextmanager
    def pausing(self):
        """Have no upload or job under way, whose working copies would leave room on a full disk."""
        with self._uploading:
            self._wait_for_jobs()
            yield

    def check_nothing_is_lost(self):
        self._wait_for_jobs()
        originals = self._query("SELECT file, sha256 FROM recordings_original")
        stored = {name.split("/")[1]: sha256 for name, sha256 in originals}
        assert self.acknowledged.items() <= stored.items()
        for name, sha256 in originals:
            assert hashlib.sha256((self.files / name).read_bytes()).hexdigest() == sha256
        jobs = self._query(
            "SELECT state, error, (SELECT count(*) FROM recordings_result WHERE job_id = j.id) "
            "FROM recordings_job j"
        )
        assert len(jobs) == len(originals)
        for state, error, results in jobs:
            is_given_up = state == "failed" and "worker stopped each time" in error
            assert (state, results) == ("done", 1) or (is_given_up and not results), error
        assert self._named() <= self._stored()

    def orphans(self):
        return self._stored() - self._named()

    def _wait_for_jobs(self):
        pending = "SELECT 1 FROM recordings_job WHERE state IN ('queued', 'running')"
        wait_for(lambda: not self._query(pending), "the jobs to end")

    def _named(self):
        rows = self._query("SELECT file FROM recordings_original")
        rows += self._query("SELECT signal, recorded, arrays FROM recordings_result")
        return {name for row in rows for name in row}

    def _stored(self):
        return {str(path.relative_to(self.files)) for path in self.files.glob("recordings/*/*")}

    @staticmethod
    def _post(url, headers, **form):
        with requests.Session() as session:
            session.trust_env = False
            return session.post(url, headers=headers, timeout=PATIENCE_S, **form)
