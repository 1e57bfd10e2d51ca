from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from django.core.management.base import SystemCheckError
from django.db import connection
from django.utils import timezone

from webapp.core.celery_app import app
from webapp.ecg.recordings.models import Job
from webapp.operations.backup.models import Backup
from webapp.operations.status import report
from webapp.operations.status.models import Worker
from webapp.operations.status.presence import Presence
from webapp.people.accounts.models import Role


def ago(**span):
    return timezone.now() - timedelta(**span)


@pytest.fixture
def disk(monkeypatch):
    usage = SimpleNamespace(free=50 * 2**30, total=100 * 2**30)
    monkeypatch.setattr(report.shutil, "disk_usage", lambda _: usage)
    return usage


@pytest.fixture
def problems(member, site, settings, disk):
    """Start from an installation that is well, and return a function that gives its warnings."""
    settings.MEDIA_ROOT.mkdir(exist_ok=True)
    Presence("short").renew()
    Backup.objects.create(finished_at=ago(hours=3), size_bytes=2**20)
    administrator = member(site, Role.ADMINISTRATOR)

    def read():
        page = administrator.get("/status/")
        found = page.context["problems"]
        assert ("Everything is working" in page.text) != bool(found)
        assert "Testpatient" not in page.text
        return " ".join(found)

    assert read() == ""
    return read


def test_a_worker_that_fell_silent_or_has_another_key_is_a_problem(problems, settings):
    Worker.objects.update(key_mark="another")
    assert "another secret key" in problems()
    Worker.objects.update(seen_at=ago(minutes=2))
    assert problems() == "No worker is running for short work, so none is done. Start one."
    Presence("short").renew()
    assert problems() == ""


def test_work_that_waits_too_long_or_failed_is_a_problem(problems, queued):
    assert problems() == ""
    Job.objects.update(queued_at=ago(minutes=5))
    assert "short work has waited for 5\xa0minutes" in problems()
    Job.objects.update(queue="long")
    assert "No worker is running for long work" in problems()
    Presence("long").renew()
    assert problems() == ""
    Job.objects.update(state="failed", error="Testpatient.edf is no ECG")
    assert "1 job of long work failed" in problems()
    Job.objects.update(touched_at=ago(days=2))
    assert problems() == ""


def test_a_full_disk_and_a_missing_backup_are_problems(problems, disk):
    disk.free = 2**30
    Backup.objects.update(finished_at=ago(days=3), faulty_files=1)
    assert "missing or damaged files" in problems()
    assert "nearly full" in problems()
    assert "last backup is 3\xa0days old" in problems()
    Backup.objects.all().delete()
    assert "No backup has been made" in problems()


def test_readiness_names_what_is_away_while_the_process_stays_live(
    problems, client, settings, monkeypatch, tmp_path
):
    assert client.get("/health/ready").status_code == 200
    settings.MEDIA_ROOT.rmdir()
    options = {"data_folder_in": str(tmp_path / "gone"), "control_folder": str(tmp_path)}
    broken = app.connection_for_write(
        "filesystem://localhost//",
        transport="webapp.core.broker:Transport",
        transport_options=options,
    )
    monkeypatch.setattr(app, "connection_for_write", broken.clone)
    assert "stored files cannot be reached" in problems()
    assert "queue cannot be reached" in problems()
    with connection.execute_wrapper(lambda run, _, *rest: run("SELECT FROM FROM", *rest)):
        assert client.get("/health/live").status_code == 200
        answer = client.get("/health/ready")
    assert answer.status_code == 503
    assert answer.json() == {"database": False, "broker": False, "files": False}


def test_machines_that_would_each_make_a_secret_key_get_a_hint(monkeypatch, tmp_path):
    monkeypatch.setenv("REDIS_URL", "redis://127.0.0.1")
    monkeypatch.setenv("PHASECARDIO_FILES", str(tmp_path))
    monkeypatch.delenv("PHASECARDIO_SECRET_KEY", raising=False)
    check = ("check", "--deploy", "--tag=sharing", "--fail-level=WARNING")
    with pytest.raises(SystemCheckError, match="same PHASECARDIO_SECRET_KEY"):
        call_command(*check)
    monkeypatch.setenv("PHASECARDIO_SECRET_KEY", "shared")
    call_command(*check)
