"""Start the web server alone."""

import argparse
import sys

from phasecardio import database, parent_watchdog
from phasecardio.address import parse_address
from phasecardio.project import open_project

# The loop that relays samples waits this long for the GIL after each system call while a thread
# renders a page. Python's own 5 ms would let it relay only 200 frames a second.
SWITCH_INTERVAL_S = 0.001


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio web", description=__doc__)
    address = parse_address(parser, arguments)
    parent_watchdog.start()
    open_project()
    address.require_usable()
    database.require_current()
    address.save_local_url()
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    # Importing Daphne installs Twisted's reactor, which `--help` has no need of.
    from daphne.cli import CommandLineInterface

    from webapp.core import body_limit, logs

    logs.guard_process()
    body_limit.install()
    # Verbosity 0 turns off the access log, where searched names and one-time links would land.
    options = ["--bind", str(address.host), "--port", str(address.port), "--verbosity", "0"]
    # Many sockets that open at once wait their turn for the database.
    options += ["--websocket_connect_timeout", "30", "--no-server-name"]
    CommandLineInterface().run([*options, "webapp.asgi:application"])
    return 0
