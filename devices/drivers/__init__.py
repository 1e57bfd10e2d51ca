"""One module a kind of recorder. Only the chosen one is imported, with its library."""

import inspect
import shlex
import subprocess
import sys
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import Any

from devices.drivers.base import Block, DeviceError, Driver
from devices.protocol import MAX_CHANNELS, MAX_NAME, MAX_RATE_HZ

__all__ = ["DRIVERS", "Block", "DeviceError", "Driver", "import_optional", "make"]

DRIVERS = {
    "serial": "serial_text.SerialText",
    "olimex": "olimex.Olimex",
    "bitalino": "bitalino.Bitalino",
    "polar": "polar.Polar",
    "brainflow": "brainflow.BrainFlow",
    "replay": "replay.Replay",
    "synthetic": "synthetic.Synthetic",
}
# The package that holds each optional module.
PACKAGES = {"serial": "pyserial", "bleak": "bleak", "brainflow": "brainflow"}


def make(name: str, options: Mapping[str, Any] | None = None) -> Driver:
    """Return the driver. Its options are the parameters of its class."""
    if name not in DRIVERS:
        raise DeviceError(f"There is no driver “{name}”. Choose from: {', '.join(DRIVERS)}.")
    options = options or {}
    module, _, class_name = DRIVERS[name].partition(".")
    kind = getattr(import_optional(f"{__name__}.{module}"), class_name)
    parameters = inspect.signature(kind).parameters
    for option in options:
        if option not in parameters:
            known = ", ".join(map(_flag, parameters))
            raise DeviceError(f"The {name} driver takes no {_flag(option)}. It takes: {known}.")
    for option, parameter in parameters.items():
        if parameter.default is parameter.empty and option not in options:
            raise DeviceError(f"The {name} driver needs {_flag(option)}.")
    driver: Driver = kind(**options)
    if not 1 <= driver.rate_hz <= MAX_RATE_HZ:
        raise DeviceError(f"The rate must be 1 to {MAX_RATE_HZ} Hz, not {driver.rate_hz:g}.")
    if len(driver.channels) > MAX_CHANNELS:
        raise DeviceError(f"A recorder may have at most {MAX_CHANNELS} channels.")
    if not all(0 < len(channel.name) <= MAX_NAME for channel in driver.channels):
        raise DeviceError(f"A channel's name must have 1 to {MAX_NAME} characters.")
    return driver


def import_optional(module: str) -> ModuleType:
    """Import a module, or say how to install the hardware library that it needs."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        package = PACKAGES.get((error.name or "").partition(".")[0])
        if package is None:
            raise
        # This very interpreter, so that the command is right under ./run as well.
        join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
        command = join([sys.executable, "-m", "pip", "install", package])
        raise DeviceError(f"This needs the library {package}. Install it with: {command}") from None


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")
