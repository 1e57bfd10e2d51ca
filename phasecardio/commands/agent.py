"""Connect the recorder on this computer to a server. With no action, run as last paired."""

import argparse
import asyncio
import logging
import signal
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from devices import discovery, drivers
from devices.agent import Agent
from devices.csv_export import export_csv
from devices.folder import VARIABLE, AgentFolder, Settings
from devices.server import AgentError, Server
from phasecardio import parent_watchdog

# Name, type and help of each option that some driver takes.
OPTIONS: tuple[tuple[str, type, str], ...] = (
    ("port", str, "the serial port, such as COM3 or /dev/ttyUSB0"),
    ("baud", int, "the serial port's speed"),
    ("rate", float, "the nominal sampling rate in Hz"),
    ("lead", str, "the lead that the electrodes make, such as I; for replay, the one to send"),
    ("input", int, "the board's input that carries the ECG, from 1"),
    ("pulse_input", int, "the board's input that carries the pulse wave"),
    ("address", str, "the Bluetooth address"),
    ("board", str, "BrainFlow's name for the board, such as cyton"),
    ("file", str, "the file to replay"),
    ("unit", str, "the unit of that file, if it states none"),
    ("seed", int, "the seed of the synthetic model"),
)


def main(arguments: list[str]) -> int:
    chosen = _parser().parse_args(arguments)
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("devices").setLevel(logging.INFO)
    folder = AgentFolder(getattr(chosen, "dir", None))
    try:
        if chosen.action == "devices":
            print(asyncio.run(discovery.list_devices()))
            return 0
        with folder.locked():
            {None: _run, "pair": _pair, "set": _set}[chosen.action](folder, chosen)
    except (AgentError, drivers.DeviceError) as error:
        print(error, file=sys.stderr)
        return 1
    except OSError as error:
        print(f"{error.filename or folder.path} cannot be used: {error.strerror}.", file=sys.stderr)
        return 1
    return 0


def _run(folder: AgentFolder, _: argparse.Namespace) -> None:
    parent_watchdog.start()
    settings = folder.load()
    driver = drivers.make(settings.driver, settings.options)
    print(f"Recorder “{settings.name}”: {driver.device}. Ctrl-C stops the agent.", flush=True)
    # Treat SIGTERM as Ctrl-C, so that the device is told to stop.
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        asyncio.run(Agent(settings.server, settings.token, driver, folder.spool).run())


def _pair(folder: AgentFolder, chosen: argparse.Namespace) -> None:
    # The code works once, so everything that can fail is tried before it is spent.
    ca = chosen.ca and Path(chosen.ca).read_text(encoding="ascii", errors="ignore")
    server = Server(chosen.url, ca, chosen.allow_http)
    options = _checked_options(chosen)
    # Paired as another recorder, the agent would be told to forget these.
    for path in export_csv(folder.spool, folder.path / "undelivered"):
        print(f"A recording has not been delivered yet. A copy is in {path}")
    token, name = server.pair(chosen.code)
    folder.save(Settings(server, token, name, chosen.driver, options))
    where = f" --dir {chosen.dir}" if "dir" in chosen else ""
    print(f"Paired as “{name}”. Now start the agent with: phasecardio agent{where}")


def _set(folder: AgentFolder, chosen: argparse.Namespace) -> None:
    folder.save(replace(folder.load(), driver=chosen.driver, options=_checked_options(chosen)))
    print("Saved. Start the agent again.")


def _checked_options(chosen: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(chosen, name) for name, *_ in OPTIONS if name in chosen}
    if "file" in options:
        options["file"] = str(Path(options["file"]).resolve())
    drivers.make(chosen.driver, options)
    return options


def _parser() -> argparse.ArgumentParser:
    # An option that is not given stays absent, so that the driver's own default holds.
    location = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    location.add_argument("--dir", help=f"the folder for the pairing and the spool; or {VARIABLE}")
    driver = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    driver.add_argument("--driver", required=True, choices=drivers.DRIVERS)
    for name, kind, purpose in OPTIONS:
        driver.add_argument("--" + name.replace("_", "-"), type=kind, help=purpose)

    parser = argparse.ArgumentParser("phasecardio agent", description=__doc__, parents=[location])
    add = parser.add_subparsers(dest="action", metavar="ACTION").add_parser
    add("devices", help="list the serial ports and Bluetooth straps in reach")
    pair = add("pair", parents=[location, driver], help="pair with a server, by a one-time code")
    pair.add_argument("url", metavar="URL")
    pair.add_argument("code", metavar="CODE")
    pair.add_argument("--ca", metavar="FILE", help="trust only this certificate authority (PEM)")
    pair.add_argument("--allow-http", action="store_true", help="allow http beyond this computer")
    add("set", parents=[location, driver], help="replace the driver and its options, still paired")
    return parser
