"""List the serial ports and Bluetooth straps that this computer sees."""

from collections.abc import Iterator

from devices.drivers import DeviceError, import_optional


def ports() -> Iterator[str]:
    for port in sorted(import_optional("serial.tools.list_ports").comports()):
        yield f"--port {port.device}    {port.description}"


async def straps() -> list[str]:
    found = await import_optional("devices.drivers.polar").scan()
    return [f"--driver polar --address {address}    {name}" for address, name in found.items()]


async def list_devices() -> str:
    """One kind of device failing to list must not hide the other."""
    try:
        wired = list(ports()) or ["None. Plug the recorder in, and check its USB driver."]
    except DeviceError as error:
        wired = [str(error)]
    try:
        wireless = await straps() or ["None. A strap shows only while it is worn."]
    except DeviceError as error:
        wireless = [str(error)]
    return "\n  ".join(["Serial ports:", *wired]) + "\n  ".join(["\nPolar straps:", *wireless])
