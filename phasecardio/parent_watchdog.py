"""End a child process when its supervisor asks it to stop, or is killed.

The supervisor holds the other end of the child's standard input. That pipe closes however the
supervisor ends, and on every system, which cannot be said of signals.
"""

import os
import signal
import threading
import time

VARIABLE = "PHASECARDIO_SUPERVISED"
# How long a request or an analysis in hand may take to finish. A job cut off is queued again.
GRACE_S = 10


def start() -> None:
    """Watch the pipe, if a supervisor started this process."""
    if os.environ.pop(VARIABLE, None):
        threading.Thread(target=_watch, daemon=True).start()


def _watch() -> None:
    while os.read(0, 1):
        pass
    signal.raise_signal(signal.SIGTERM)
    time.sleep(GRACE_S)
    os._exit(1)
