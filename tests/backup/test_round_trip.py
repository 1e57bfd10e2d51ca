"""From a running server to PostgreSQL and back to SQLite, by the real commands."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from types import SimpleNamespace
from urllib.parse import urlsplit
from uuid import UUID, uuid4

import psycopg
import pytest

from tests.backup.installations import FIXTURES, Installation, known
from tests.backup.visiting import Visitor, check_contents
from tests.harness.processes import Server, free_port

POSTGRESQL = os.environ.get("DATABASE_URL") or "postgresql://127.0.0.1/postgres"
# Commits a row just before its table is read. A backup that held a lock would make this fail.
WRITE_MEANWHILE = """
    import os, sqlite3, psycopg
    from webapp.operations.backup import tables
    dump, url = tables.dump, os.environ["DATABASE_URL"]
    def write_then_dump(model):
        if model._meta.label == "backup.Backup":
            path = os.environ["PHASECARDIO_DATA_DIR"] + "/phasecardio.sqlite3"
            with psycopg.connect(url) if url else sqlite3.connect(path, timeout=20) as other:
                other.execute("INSERT INTO backup_backup (finished_at, size_bytes, faulty_files) "
                              "VALUES ('2026-01-01 00:00:00', 12345, 0)")
        return dump(model)
    tables.dump = write_then_dump
"""

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")


@pytest.fixture
def postgresql():
    name = f"test_phasecardio_{uuid4().hex[:12]}"
    try:
        server = psycopg.connect(POSTGRESQL, autocommit=True)
    except psycopg.OperationalError:
        pytest.skip("needs PostgreSQL on this computer, or DATABASE_URL")
    with server:
        server.execute(f"CREATE DATABASE {name}")
        yield urlsplit(POSTGRESQL)._replace(path=f"/{name}").geturl()
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=FIXTURES, ids=lambda path: path.name)
def running(request, tmp_path):
    """An earlier version's data folder, unpacked open to everyone, under the real ./run."""
    umask = os.umask(0)
    try:
        source = Installation(tmp_path / "source", request.param)
        # Or the sweep would delete the draft as an old one.
        source.query("UPDATE roster_draft SET uploaded_at = '2999-01-01 00:00:00'")
        unpacked = set(source.data_dir.glob("files/**/*")) | {source.data_dir / "files"}
        server = Server(source, free_port(), tmp_path / "output.txt")
    finally:
        os.umask(umask)
    try:
        server.wait_until(lambda: "is running at" in server.output)
        yield SimpleNamespace(
            source=source, server=server, known=known(request.param), unpacked_files=unpacked
        )
    finally:
        server.stop()


def upload_until(stop, url, facts, content, acknowledged):
    path = f"/api/v1/patients/{facts['patient']}/recordings"
    fields = {"rate_hz": 250, "unit": "mV", "allow_duplicate": "true"}
    part = '--part\r\nContent-Disposition: form-data; name="{}"{}\r\n\r\n{}\r\n'
    body = "".join(part.format(name, "", value) for name, value in fields.items())
    body += part.format("file", '; filename="ecg.csv"', content.decode()) + "--part--\r\n"
    headers = {
        "Authorization": f"Bearer {facts['api_token']}",
        "Content-Type": "multipart/form-data; boundary=part",
    }
    while not stop.wait(0.5):
        answer = Visitor(url).open(path, body.encode(), **headers)
        acknowledged.append(UUID(json.loads(answer)["id"]).hex)


def back_up_under_load(running, archive):
    """Return the recordings that were acknowledged before the backup began."""
    source, server, acknowledged, stop = running.source, running.server, [], Event()
    name = f"recordings/{running.known['recording']}/original-1"
    with ThreadPoolExecutor() as pool:
        load = server.url, running.known, source.files()[name], acknowledged
        uploads = pool.submit(upload_until, stop, *load)
        try:
            server.wait_until(lambda: acknowledged or uploads.done())
            earlier = set(acknowledged)
            source.run("backup", archive, first=WRITE_MEANWHILE)
        finally:
            stop.set()
        uploads.result()
    assert len(acknowledged) > len(earlier)
    return earlier


def add_awkward_values(source):
    source.query("UPDATE patients_patient SET notes = ? WHERE given_name = 'Screened'", "%s\\\n😀'")
    source.query("UPDATE roster_draft SET name = ?, content = ?", "a\0b", bytes(range(256)))
    source.query("UPDATE recordings_result SET sigma_qrs = 9e999, st_mv = 0.1 + 0.2")
    source.query("UPDATE studies_study SET parameters = ?", r'[null, "\\u0000", 1e-300]')
    # As if many rows had been deleted.
    source.query("UPDATE sqlite_sequence SET seq = 700 WHERE name = 'accounts_user'")


def test_a_running_server_goes_to_postgresql_and_back_with_every_row_and_file(
    running, postgresql, tmp_path
):
    source, server, facts = running.source, running.server, running.known
    check_contents(server.url, facts, by_recovery_code=True)
    live = facts["unfinished_live_session"]
    saved = "SELECT received_samples FROM live_livesession WHERE id = ? AND state = 'saved'"
    server.wait_until(lambda: source.query(saved, UUID(live["id"]).hex) == [(live["samples"],)])
    add_awkward_values(source)
    before = source.rows()

    acknowledged = back_up_under_load(running, tmp_path / "first.zip")

    assert (tmp_path / "first.zip").stat().st_mode & 0o777 == 0o600
    assert source.database.with_suffix(".sqlite3-wal").exists()
    assert set(source.open_to_others()) <= running.unpacked_files
    server.stop()
    after = source.rows()

    clinic = Installation(tmp_path / "clinic", DATABASE_URL=postgresql)
    assert "U+FFFD: 1." in clinic.run("restore", tmp_path / "first.zip")
    clinic.run("backup", tmp_path / "second.zip", first=WRITE_MEANWHILE)
    with clinic.web() as url:
        check_contents(url, facts)
    with psycopg.connect(postgresql) as database, pytest.raises(psycopg.Error, match="append-only"):
        database.execute("DELETE FROM audit_entry")
    back = Installation(tmp_path / "back")
    back.run("restore", tmp_path / "second.zip")

    assert back.query("SELECT name FROM roster_draft") == [("a\ufffdb",)]
    back.query("UPDATE roster_draft SET name = ?", "a\0b")
    restored = back.rows()
    assert restored.keys() == before.keys()
    for table, rows in before.items():
        # The server wrote all the while, so only rows that it left alone can be foretold.
        assert [row for row in rows if row in after[table] and row not in restored[table]] == []
    assert back.files().items() <= source.files().items()
    assert f"{len(back.files())} of {len(back.files())} stored files" in back.run("verify")
    # One moment: what is written in one transaction is there together, or not at all.
    recordings = {each for (each,) in back.query("SELECT id FROM recordings_recording")}
    originals = {each for (each,) in back.query("SELECT recording_id FROM recordings_original")}
    audited = {each for (each,) in back.query("SELECT recording_id FROM audit_entry")}
    earlier = {row["recording_id"] for row in before["audit_entry"]}
    assert acknowledged <= recordings - earlier == originals - earlier == audited - earlier
    assert (12345,) in source.query("SELECT size_bytes FROM backup_backup")
    assert (12345,) not in back.query("SELECT size_bytes FROM backup_backup")
    assert back.open_to_others() == []
