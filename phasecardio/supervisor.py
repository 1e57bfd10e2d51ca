"""Keep child processes running until told to stop."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from phasecardio import parent_watchdog

COMMAND = (sys.executable, "-P", "-m", "phasecardio")
POLL_S = 0.05
RECHECK_S = 1.0
FIRST_DELAY_S, MAX_DELAY_S = 0.5, 30.0
# A child that ran this long was not failing at its start, so its back-off begins anew.
HEALTHY_S = 30.0


class Child:
    """With `is_wanted` it is started only when that is true, and may end when it no longer is."""

    def __init__(
        self,
        name: str,
        command: Sequence[str],
        clock: Callable[[], float] = time.monotonic,
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> None:
        self.name = name
        self.process: subprocess.Popen[bytes] | None = None
        self._command = command
        self._clock = clock
        self._is_wanted = is_wanted
        self._started = self._due = clock()
        self._delay_s = FIRST_DELAY_S

    def poll(self) -> None:
        """Start the child when it is due, and plan a restart if it has ended."""
        now = self._clock()
        if self.process is None:
            if now < self._due:
                return
            if self._is_wanted():
                self.process, self._started = self._start(), now
            else:
                self._due = now + RECHECK_S
        elif (status := self.process.poll()) is not None:
            self.ask_to_stop()
            self.reap()
            if not self._is_wanted():
                return
            if now - self._started >= HEALTHY_S:
                self._delay_s = FIRST_DELAY_S
            print(
                f"The {self.name} ended with status {status}; restarting in {self._delay_s:g} s.",
                file=sys.stderr,
            )
            self._due = now + self._delay_s
            self._delay_s = min(2 * self._delay_s, MAX_DELAY_S)

    def ask_to_stop(self) -> None:
        """Ask the child to stop, by closing the pipe that its parent_watchdog reads."""
        if self.process and self.process.stdin:
            self.process.stdin.close()

    def reap(self) -> None:
        """Wait for the child to stop, then kill whatever is left of it and of its own children."""
        if self.process is None:
            return
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(parent_watchdog.GRACE_S + 1)
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()
        self.process = None

    def _start(self) -> subprocess.Popen[bytes]:
        # In a group of its own, so that Ctrl-C reaches the supervisor alone.
        return subprocess.Popen(
            self._command,
            stdin=subprocess.PIPE,
            env=os.environ | {parent_watchdog.VARIABLE: "1"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )


def supervise(
    children: Sequence[Child],
    is_ready: Callable[[], bool] = lambda: True,
    announce: Callable[[], None] = lambda: None,
) -> None:
    """Run the children until a signal to stop, and announce once that they are ready."""
    received: list[int] = []
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda number, _: received.append(number))
    announced = False
    try:
        while not received:
            for child in children:
                child.poll()
            if not announced and (announced := is_ready()):
                announce()
            time.sleep(POLL_S)
        print("Stopping; this takes a few seconds.", file=sys.stderr)
    finally:
        for child in children:
            child.ask_to_stop()
        for child in children:
            child.reap()
