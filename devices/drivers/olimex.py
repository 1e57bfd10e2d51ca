"""The Olimex SHIELD-EKG-EMG, and any other board that sends "P2" packets."""

import re
import struct
from collections.abc import AsyncGenerator

from devices.drivers.base import Block, DeviceError, Driver
from devices.drivers.port import open_port
from devices.drivers.sequencer import Sequencer
from devices.protocol import Signal

# Header, counter, six 10-bit words and the switches. There is no checksum, so a packet counts
# only if the next header follows at once.
PACKET = re.compile(rb"\xa5\x5a\x02(.)((?:[\x00-\x03].){6}).(?=\xa5\x5a)", re.DOTALL)
PACKET_BYTES = 17


class Olimex(Driver):
    name = "olimex"
    device = "Olimex SHIELD-EKG-EMG"

    def __init__(
        self, port: str, baud: int = 57_600, rate: float = 256.0, input: int = 1, lead: str = "ECG"
    ) -> None:
        if not 1 <= input <= 6:
            raise DeviceError("The Olimex board has inputs 1 to 6.")
        self.channels = (Signal(lead, "counts"),)
        self._port, self._baud, self._input, self.rate_hz = port, baud, input, rate

    async def blocks(self) -> AsyncGenerator[Block, None]:
        # Start-up filler repeats one counter value, so the sequencer never accepts it.
        sequencer, data = Sequencer(256), b""
        async with open_port(self._port, self._baud) as port:
            while True:
                data += await port.read()
                for packet in PACKET.finditer(data):
                    words = struct.unpack(">6H", packet[2])
                    sequencer.add(packet[1][0], [words[self._input - 1]])
                # A match needs a packet and two more bytes, so this tail cannot match again.
                data = data[-PACKET_BYTES - 1 :]
                for block in sequencer.take():
                    yield block
