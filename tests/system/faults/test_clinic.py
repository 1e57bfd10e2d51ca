"""Faults in a clinic installation under load. One cluster meets them all, one after another.

`users.at_work` uploads and records throughout, and afterwards checks that nothing was lost.
"""

import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
import redis

from benchmarks import cluster as clusters
from benchmarks.cluster import PATIENCE_S, wait_for
from tests.system.faults.load import Users, background, new_file
from tests.system.faults.traps import TRIGGERS, trap
from webapp.core.concurrency_limit import REQUESTS_AT_ONCE
from webapp.core.jobs.running import MAX_ATTEMPTS

SHORT_SILENCE = {"PHASECARDIO_SILENCE_S": "4"}
IDLE_S = 30


@pytest.fixture(scope="module")
def cluster(disk):
    if not (clusters.postgresql_programs() and shutil.which("redis-server")):
        pytest.skip("needs PostgreSQL's and Redis's programs")
    with clusters.running(disk.path / "data", SHORT_SILENCE, disk.enter) as cluster:
        cluster.query(TRIGGERS)
        cluster.webs = [cluster.start_web(f"web-{number}") for number in (1, 2)]
        cluster.workers = [cluster.start_worker(f"worker-{number}") for number in (1, 2)]
        yield cluster
        for service in cluster.services:
            print(f"--- {service.name}\n{service.output}")


@pytest.fixture(scope="module")
def users(cluster, disk, tmp_path_factory):
    """Pages and viewers are on the first web process, and agents and uploads on the second."""
    visitor = cluster.first_user(*cluster.webs)
    files, spools = disk.outside(cluster.data_dir / "files"), tmp_path_factory.mktemp("spools")
    with background() as spawn:
        users = Users(visitor, cluster.webs[1].url, cluster.query, files, spools, spawn)
        # It waits here, so that its 30 s pass during the first tests.
        users.idle = users.add_station()
        users.idle_socket = wait_for(lambda: socket_of(cluster, users.idle), "the idle agent")
        users.idle_since_s = time.monotonic()
        yield users


def socket_of(cluster, station):
    pk = station.recorder.split("/")[-2]
    return cluster.query("SELECT connection FROM recorders_recorder WHERE id = %s", pk)[0][0]


def job_of(cluster, recording):
    """Return its state and attempts."""
    sql = "SELECT state, attempts FROM recordings_job WHERE recording_id = %s"
    (job,) = cluster.query(sql, recording)
    return job


def saved(users, patient, content=None):
    answer = users.upload(patient, content)
    assert answer.status_code == 201, answer.text
    return answer.json()["id"]


def is_relayed(cluster, station):
    """Whether the viewer gets frames that are not stored, and so came through Redis."""
    with cluster.connect() as connection, connection.transaction():
        connection.execute("LOCK TABLE live_storedframe IN SHARE MODE")
        ((stored,),) = connection.execute("SELECT count(*) FROM live_storedframe")
        time.sleep(1)
        return station.frames_shown > stored


@contextmanager
def frozen(service):
    service.process.suspend()
    try:
        yield
    finally:
        service.process.resume()


@contextmanager
def no_new_orphans(users):
    before = users.orphans()
    yield
    wait_for(lambda: users.orphans() <= before, "unfinished files to be removed")


def test_a_job_whose_worker_is_killed_is_done_by_another(cluster, users):
    patient = users.add_patient()
    with users.at_work():
        with trap(cluster, "done", patient) as finishing:
            recording = saved(users, patient)
            finishing.kill().start()
        assert any(recording in name for name in users.orphans())
    assert job_of(cluster, recording) == ("done", 2)


def test_a_file_that_kills_every_worker_fails_in_sight_and_blocks_nobody(cluster, users):
    poisoned, other = users.add_patient(), users.add_patient()
    with users.at_work(), trap(cluster, "done", poisoned) as finishing:
        recording = saved(users, poisoned)
        finishing.kill().start()
        finishing.catch()
        behind = saved(users, other)
        wait_for(lambda: job_of(cluster, behind)[0] == "done", "the job behind it")
        for _ in range(MAX_ATTEMPTS - 1):
            finishing.kill().start()
    assert job_of(cluster, recording) == ("failed", MAX_ATTEMPTS)
    assert "The worker stopped each time" in users.visitor.get(f"/recordings/{recording}/")[1]


def test_a_worker_that_was_only_slow_adds_no_second_result(cluster, users):
    patient = users.add_patient()
    with no_new_orphans(users), users.at_work():
        with trap(cluster, "running", patient) as claiming:
            recording = saved(users, patient)
            slow = claiming.catch()
            slow.process.suspend()
        try:
            wait_for(lambda: job_of(cluster, recording) == ("done", 2), "the other worker")
            folder = users.files / "recordings" / recording
            written_ns = folder.stat().st_mtime_ns
        finally:
            slow.process.resume()
        wait_for(lambda: folder.stat().st_mtime_ns > written_ns, "the slow worker's files")


def test_an_agent_that_idled_on_one_process_is_watched_on_another(cluster, users):
    time.sleep(max(0, users.idle_since_s + IDLE_S - time.monotonic()))
    with users.recording(users.idle):
        wait_for(lambda: is_relayed(cluster, users.idle), "frames through Redis")
        assert socket_of(cluster, users.idle) == users.idle_socket
    assert users.idle.reconnections == 0


def test_a_web_process_killed_in_mid_upload_promises_nothing(cluster, users):
    patient, content, before = users.add_patient(), new_file(), users.orphans()
    with users.at_work(may_get=[None]), ThreadPoolExecutor() as pool:
        with trap(cluster, "recording", patient) as inserting:
            answer = pool.submit(users.upload, patient, content)
            web = inserting.kill()
        assert answer.result() is None
        assert content in [(users.files / name).read_bytes() for name in users.orphans() - before]
        web.start()
        web.wait_until_listening()
        # Not refused as a duplicate, so the first try left no row.
        saved(users, patient, content)
        users.see_frames(users.station)

    old, *recent = sorted(users.orphans())
    for path in users.files.glob("recordings/*/*"):
        if str(path.relative_to(users.files)) not in recent:
            os.utime(path, (0, 0))
    command = cluster.start("orphans", "orphans", "--remove")
    assert command.process.wait(PATIENCE_S) == 0
    assert (command.output.split(), users.orphans()) == ([old], set(recent))
    users.check_nothing_is_lost()


def test_redis_hanging_and_then_restarted_empty_stops_no_upload_or_socket(cluster, users):
    patient, station = users.add_patient(), users.station
    with users.at_work(), redis.Redis(port=cluster.redis.port, host="127.0.0.1") as client:
        sockets = socket_of(cluster, station), station.reconnections
        with frozen(cluster.workers[0]), frozen(cluster.workers[1]):
            # A waiting worker takes one message with it.
            waiting = [saved(users, patient) for _ in range(3)]
            wait_for(lambda: client.keys("*:short"), "a message in the queue")
            cluster.redis.process.suspend()
            waiting.append(saved(users, patient))
            cluster.redis.stop()
        waiting.append(saved(users, patient))
        users.see_frames(station)
        assert job_of(cluster, waiting[-1]) == ("queued", 0)
        cluster.redis.start()
        wait_for(lambda: is_relayed(cluster, station), "frames through Redis")
        assert (socket_of(cluster, station), station.reconnections) == sockets
        wait_for(
            lambda: sum(each["cmd"] == "brpop" for each in client.client_list()) == 2,
            "both workers to listen again",
        )
    assert {job_of(cluster, recording)[0] for recording in waiting} == {"done"}


def test_postgresql_restarted_fails_no_job_and_users_are_told_why(cluster, users):
    analysed, uploading = users.add_patient(), users.add_patient()
    missing = f"recordings/{analysed}/retry/"
    with no_new_orphans(users), users.at_work(may_get=[503]), ThreadPoolExecutor() as pool:
        assert users.submit(missing).status_code == 404
        with trap(cluster, "done", analysed) as job, trap(cluster, "recording", uploading) as row:
            recording = saved(users, analysed)
            answer = pool.submit(users.upload, uploading)
            worker, _ = job.catch(), row.catch()
            # With no checkpoint, as in a crash.
            cluster.postgresql.stop(signal.SIGQUIT)
        assert answer.result().json()["code"] == "database_unavailable"
        page, script = (users.submit_file(uploading, way) for way in ({}, {"X-Fragment": "1"}))
        assert (page.status_code, script.status_code) == (503, 503)
        for text in (page.text, script.json()["outage"]):
            assert "The database is not answering" in text
            assert "take it as not saved" in text
        cluster.postgresql.start()
        cluster.wait_for_database()
        assert {users.submit(missing).status_code for _ in range(8)} == {404}
        users.see_frames(users.station)
    assert "waits for the database" in worker.output
    assert job_of(cluster, recording)[0] == "done"
    assert not cluster.query("SELECT 1 FROM recordings_recording WHERE patient_id = %s", uploading)


def test_a_full_disk_refuses_uploads_and_delays_the_rest(cluster, users, disk):
    patient, station = users.add_patient(), users.station

    def logged(text):
        return sum(service.output.count(text) for service in cluster.services)

    with no_new_orphans(users), users.at_work(may_get=[507]), ExitStack() as stack:
        with users.pausing(), trap(cluster, "running", patient) as claiming:
            recording = saved(users, patient)
            claiming.catch()
            stack.enter_context(disk.full())
        assert users.upload(patient).json()["code"] == "storage_failed"
        assert "No space left on device" in users.submit_file(patient).text
        wait_for(lambda: logged("waits for the disk"), "a job to wait")
        users.stop(station)
        wait_for(lambda: logged("socket failed with OSError"), "the live recording's file")
        assert "/live/" in users.visitor.get(station.page)[0]
    assert job_of(cluster, recording)[0] == "done"


def test_a_burst_of_requests_takes_a_bounded_number_of_connections(cluster, users):
    waiting = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'web-1'"
    with ThreadPoolExecutor(2 * REQUESTS_AT_ONCE) as pool:
        with cluster.connect() as connection, connection.transaction():
            connection.execute("LOCK TABLE django_session")
            pages = pool.map(users.visitor.get, ["/account/"] * 2 * REQUESTS_AT_ONCE)
            wait_for(lambda: cluster.query(waiting)[0][0] >= REQUESTS_AT_ONCE, "the requests")
            time.sleep(1)
            # One more is the sockets'.
            assert cluster.query(waiting)[0][0] <= REQUESTS_AT_ONCE + 1
        assert all(url.endswith("/account/") for url, _ in pages)
