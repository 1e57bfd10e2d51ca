"""Each source of log lines is made to quote a name, and the formatter must leave it out."""

import asyncio
import logging
import subprocess
import sys

import pytest
from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils.module_loading import import_string

from webapp.core.celery_app import app
from webapp.ecg.recordings import tasks
from webapp.people.accounts.models import User

NAME = "Ivanova"


@pytest.fixture
def logged(caplog):
    def read():
        assert NAME in caplog.text, "The test proves nothing unless a plain log would leak"
        (formatter,) = settings.LOGGING["formatters"].values()
        text = "\n".join(map(import_string(formatter["()"])().format, caplog.records))
        assert NAME not in text
        return text

    return read


def fail(*_, **__):
    raise ValueError(NAME)


def test_a_failed_request_is_logged_by_its_view_and_not_its_path(client, monkeypatch, logged):
    monkeypatch.setattr("webapp.people.accounts.views.constant_time_compare", fail)
    client.raise_request_exception = False
    assert client.get(f"/setup/{NAME}/").status_code == 500
    assert "Status 500 from accounts:setup" in logged()
    assert "in fail\n" in logged()
    assert logged().endswith("ValueError")


def test_a_database_error_keeps_its_kind_and_loses_its_row(logged):
    User.objects.create(username=NAME)
    try:
        with transaction.atomic():
            User.objects.create(username=NAME)
    except IntegrityError as error:
        # PostgreSQL quotes the row by itself, and SQLite does not.
        error.add_note(NAME)
        logging.getLogger("webapp.any").exception("It was not saved: %s", error)
    assert "It was not saved: django.db.utils.IntegrityError" in logged()
    assert "SQLITE_CONSTRAINT_UNIQUE" in logged() or "UniqueViolation: accounts_user" in logged()


def test_a_failed_task_is_logged_by_its_name(monkeypatch, logged):
    monkeypatch.setattr(tasks.running, "run", fail)
    app.tasks[tasks.analyse.name].apply([NAME])
    assert "Task webapp.recordings.tasks.analyse[" in logged()


def test_another_packages_message_loses_its_values_however_they_were_put_in(logged):
    logger = logging.getLogger("daphne.server")
    logger.error("Exception inside application: %s", ValueError(NAME))
    logger.error("Request %s took %d s", NAME, 12)
    logger.error(f"Request {NAME} was dropped")
    logger.error("Nothing was put into this one")
    loop = asyncio.new_event_loop()
    loop.call_exception_handler({"message": "A task failed", "future": NAME})
    loop.close()
    messages = [line.split(": ", 1)[1] for line in logged().splitlines()]
    assert messages[:2] == ["Exception inside application: ValueError", "Request … took 12 s"]
    assert messages[2].startswith("A message from test_logs, line ")
    assert messages[3] == "Nothing was put into this one"


UNHANDLED = """
import logging, sys, threading, warnings
from webapp.core import logs
logging.basicConfig()
logging.root.handlers[0].setFormatter(logs.Formatter())
logs.guard_process()
warnings.warn(sys.argv[1])
thread = threading.Thread(target=int, args=[sys.argv[1]])
thread.start()
thread.join()
open(sys.argv[1])
"""


def test_what_python_prints_by_itself_holds_no_value_either(repository):
    command = [sys.executable, "-c", UNHANDLED, NAME]
    printed = subprocess.run(command, cwd=repository, capture_output=True, text=True).stderr
    assert NAME not in printed
    for kind in ("UserWarning at", "ValueError", "FileNotFoundError: No such file"):
        assert kind in printed
