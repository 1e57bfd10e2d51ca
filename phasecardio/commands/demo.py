"""Run the example data's simulated recorder, until the examples are removed."""

import argparse
import asyncio

import django

from phasecardio import parent_watchdog
from phasecardio.address import parse_address
from phasecardio.project import open_project


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="phasecardio demo", description=__doc__)
    address = parse_address(parser, arguments)
    parent_watchdog.start()
    open_project()
    django.setup()
    # Models can be imported only now.
    from webapp.operations.examples import simulator

    asyncio.run(simulator.run(address.local_url))
    return 0
