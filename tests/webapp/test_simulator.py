from datetime import timedelta

import pytest
from django.db.models import F
from django.urls import reverse

import analysis
from analysis.simulator.controls import CONTROLS
from phasecardio.cli import main
from webapp.lab.simulator import tasks
from webapp.lab.simulator.models import Run


@pytest.fixture
def queue(monkeypatch):
    messages = []
    monkeypatch.setattr(tasks.simulate, "delay", messages.append)
    return messages


@pytest.fixture
def ask(clinician, queue):
    return lambda settings: clinician.post(reverse("simulator:run"), settings).json()


@pytest.fixture
def outcome(ask, queue):
    def run(settings):
        assert ask(settings) == {"waiting": True}
        tasks.simulate(queue.pop())
        return ask(settings)

    return run


def wait(seconds):
    Run.objects.update(sent_at=F("sent_at") - timedelta(seconds=seconds))


def test_the_command_shown_gives_the_downloaded_file(outcome, clinician, tmp_path):
    settings = {"t-amplitude": "-0.25", "q-amplitude": "-0.1", "tremor": "20", "seed": "999999"}
    _, *arguments = outcome(settings)["command"].split()
    assert main([*arguments, "--output", str(tmp_path / "ecg.csv")]) == 0
    downloaded = clinician.get(reverse("simulator:download"), settings)
    assert downloaded.content == (tmp_path / "ecg.csv").read_bytes()
    assert not Run.objects.exists()


def test_asking_again_sends_nothing_until_the_message_seems_lost(ask, queue):
    for _ in range(3):
        ask({})
    assert len(queue) == 1
    wait(25)
    ask({})
    assert queue == [str(Run.objects.get().pk)] * 2


def test_an_abandoned_run_is_dropped_and_not_computed(ask, queue):
    ask({})
    wait(60)
    tasks.simulate(queue.pop())
    assert not Run.objects.exists()


@pytest.mark.parametrize("end", ["low", "high"])
def test_the_controls_at_their_ends_still_give_an_answer(outcome, end):
    shown = outcome({name: getattr(control, end) for name, control in CONTROLS.items()})
    assert len(shown["record"]["windows"]) <= 1
    assert shown["recorded"]


def test_a_signal_with_no_heartbeat_is_unreadable(outcome):
    silent = {f"{wave}-amplitude": 0 for wave in "pqrst"}
    for white in (0, 50):
        assert "Unreadable" in outcome(silent | {"white": white})["answer"]


def test_a_fault_is_shown(outcome, monkeypatch):
    monkeypatch.setattr(analysis, "analyze", lambda recording: 1 / 0)
    assert "fault in the program (ZeroDivisionError)" in outcome({})["answer"]


def test_a_value_out_of_range_is_refused(clinician):
    for send, name in ((clinician.post, "simulator:run"), (clinician.get, "simulator:download")):
        response = send(reverse(name), {"duration": "1e9"})
        assert (response.status_code, response.text) == (400, "duration must be from 10 to 60.")
