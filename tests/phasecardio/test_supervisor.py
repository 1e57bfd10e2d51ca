import re
import sys

from phasecardio import parent_watchdog, supervisor
from phasecardio.supervisor import Child


def test_restarts_slow_down_until_the_child_stays_up(capsys):
    now = 0.0
    child = Child("worker", [sys.executable, "-S", "-c", "raise SystemExit(3)"], lambda: now)
    for lifetime_s in [0] * 8 + [supervisor.HEALTHY_S]:
        child.poll()
        child.process.wait()
        now += lifetime_s
        child.poll()
        child.poll()
        assert child.process is None
        now += supervisor.MAX_DELAY_S
    delays = re.findall(r"status 3; restarting in (\S+) s", capsys.readouterr().err)
    assert delays == ["0.5", "1", "2", "4", "8", "16", "30", "30", "0.5"]


def test_a_child_that_will_not_stop_is_killed(monkeypatch):
    monkeypatch.setattr(parent_watchdog, "GRACE_S", -0.9)
    child = Child("worker", [sys.executable, "-S", "-c", "import time; time.sleep(60)"])
    child.poll()
    process = child.process
    child.ask_to_stop()
    child.reap()
    assert process.returncode not in (None, 0)


def test_a_child_runs_only_while_it_is_wanted(capsys):
    now, wanted = 0.0, False
    child = Child("simulator", [sys.executable, "-S", "-c", ""], lambda: now, lambda: wanted)
    child.poll()
    assert child.process is None
    now, wanted = supervisor.RECHECK_S, True
    child.poll()
    child.process.wait()
    now, wanted = supervisor.MAX_DELAY_S, False
    child.poll()
    child.poll()
    assert (child.process, capsys.readouterr().err) == (None, "")
