"""Recordings a second, from the queue to the stored result, on PostgreSQL and Redis."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit
from uuid import uuid4

import psutil

import analysis
from analysis.formats import capture
from benchmarks.datasets import CHECKING_HALF, first_channel
from benchmarks.table import Row, at_least
from phasecardio import database
from phasecardio.project import open_project

RECORDINGS = int(os.environ.get("PHASECARDIO_BENCH_RECORDINGS", 480))
# Each result refreshes its person's norm and worklist rows, which takes longer as they grow.
RECORDINGS_A_PERSON = 20
# A shared machine's speed drifts, so one worker and two take turns.
TURNS = 3
# Only a bound on a hang.
PATIENCE_S = 600


@dataclass(frozen=True)
class Round:
    per_s: float
    cpu_ms_each: float


def run(data: Path) -> Iterator[Row]:
    if not (os.environ.get("DATABASE_URL") and os.environ.get("REDIS_URL")):
        yield Row("Throughput", "not measured", "", False, "set DATABASE_URL and REDIS_URL")
        return
    # Django's settings are read once, so the throwaway installation gets a process of its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pairs = pool.submit(_measure, data).result()
    ones, twos = zip(*pairs, strict=True)
    one_per_s, two_per_s = (median(each.per_s for each in rounds) for rounds in (ones, twos))
    yield Row("One-minute recordings, one worker", f"{one_per_s:.1f} a second", beside=_note(ones))
    yield at_least("One-minute recordings, two workers", two_per_s, 20, " a second", _note(twos))
    ratios = [two.per_s / one.per_s for one, two in pairs]
    each = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    yield at_least("Two workers over one", median(ratios), 1.7, "×", each)


def _note(rounds: tuple[Round, ...]) -> str:
    rates = ", ".join(f"{each.per_s:.1f}" for each in rounds)
    cpu_ms = median(each.cpu_ms_each for each in rounds)
    return f"{rates}; {cpu_ms:.0f} ms of a worker's processor time each"


def _measure(data: Path) -> list[tuple[Round, Round]]:
    minutes = list(_minutes(data))
    with _installation():
        return [(_round(minutes, workers=1), _round(minutes, workers=2)) for _ in range(TURNS)]


def _minutes(data: Path) -> Iterator[analysis.Recording]:
    for record in CHECKING_HALF[: -(-RECORDINGS // RECORDINGS_A_PERSON)]:
        whole = first_channel(data / "mitdb" / str(record))
        length = round(60 * whole.rate_hz)
        for day in range(RECORDINGS_A_PERSON):
            channel = replace(whole, samples=whole.samples[day * length :][:length])
            at = datetime(2024, 1, 1, tzinfo=UTC) + timedelta(day)
            yield analysis.Recording((channel,), recorded_at=at)


@contextmanager
def _installation() -> Iterator[None]:
    """Make a database and a Redis prefix of our own on the given servers, and remove them."""
    import psycopg
    import redis
    from django.db import connections

    server, name = os.environ["DATABASE_URL"], f"phasecardio_bench_{uuid4().hex[:12]}"
    parts = urlsplit(server)
    with psycopg.connect(server, autocommit=True) as admin, tempfile.TemporaryDirectory() as folder:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            os.environ.pop("PHASECARDIO_FILES", None)
            os.environ["DATABASE_URL"] = f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}"
            os.environ |= {"PHASECARDIO_DATA_DIR": folder, "PHASECARDIO_REDIS_PREFIX": name}
            open_project()
            database.prepare()
            yield
            connections.close_all()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
            with redis.Redis.from_url(os.environ["REDIS_URL"]) as client:
                for key in client.scan_iter(f"{name}:*"):
                    client.delete(key)


def _round(minutes: list[analysis.Recording], workers: int) -> Round:
    from webapp.ecg.recordings.models import Job, Result
    from webapp.operations.status.models import Worker

    before = Result.objects.count()
    command = [sys.executable, Path(__file__).parents[1] / "run", "worker", "--queue", "short"]
    processes = [psutil.Popen(command, stdin=subprocess.DEVNULL) for _ in range(workers)]
    try:
        _wait(processes, lambda: Worker.objects.count() == workers)
        # They are warm, and are held until all the work is in the queue.
        for process in processes:
            process.suspend()
        _queue(minutes)
        cpu_s, start = _cpu_s(processes), time.perf_counter()
        for process in processes:
            process.resume()
        _wait(processes, lambda: not Job.objects.filter(state__in=("queued", "running")).exists())
        elapsed_s, cpu_s = time.perf_counter() - start, _cpu_s(processes) - cpu_s
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()
                process.terminate()
            process.wait()
    if Result.objects.count() - before != len(minutes):
        raise AssertionError("Not every recording has exactly one result")
    return Round(len(minutes) / elapsed_s, 1000 * cpu_s / len(minutes))


def _queue(minutes: list[analysis.Recording]) -> None:
    """Add them as the end of a live recording does, the people in turn."""
    from django.core.files.base import ContentFile

    from webapp.ecg.recordings.services import Upload, add_recording
    from webapp.people.accounts.models import Site, User

    site = Site.objects.create(name=uuid4().hex)
    user = User.objects.create(username=site.name)
    people = [
        site.patients.create(family_name="Benchmark")
        for _ in range(len(minutes) // RECORDINGS_A_PERSON)
    ]
    for day in range(RECORDINGS_A_PERSON):
        for person, minute in zip(people, minutes[day::RECORDINGS_A_PERSON], strict=True):
            file = ContentFile(capture.encode(minute), name="live.capture")
            add_recording(user, person, Upload([file], minute, is_live=True))


def _cpu_s(processes: list[psutil.Popen]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def _wait(processes: list[psutil.Popen], condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        if any(process.poll() is not None for process in processes):
            raise ChildProcessError("A worker ended")
        if time.monotonic() > deadline:
            raise TimeoutError("The workers hang")
        time.sleep(0.1)
