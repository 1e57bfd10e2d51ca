from types import SimpleNamespace

from bleak.exc import BleakError
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from devices import discovery
from devices.drivers import polar


def see(monkeypatch, ports, discover):
    monkeypatch.setattr(list_ports, "comports", lambda: list(map(ListPortInfo, ports)))
    monkeypatch.setattr(polar.BleakScanner, "discover", discover)


async def test_straps_are_listed_as_the_options_that_choose_them(monkeypatch):
    async def discover():
        names = {"A0": "Polar H10 1234", "B1": "Headphones", "C2": None}
        return [SimpleNamespace(address=address, name=name) for address, name in names.items()]

    see(monkeypatch, [], discover)
    assert (await discovery.list_devices()).splitlines()[1:] == [
        "  None. Plug the recorder in, and check its USB driver.",
        "Polar straps:",
        "  --driver polar --address A0    Polar H10 1234",
    ]


async def test_ports_are_listed_though_bluetooth_is_off(monkeypatch):
    async def discover():
        raise BleakError("No adapter")

    see(monkeypatch, ["COM3"], discover)
    listing = await discovery.list_devices()
    assert "--port COM3" in listing
    assert "Bluetooth cannot be used (No adapter)" in listing
