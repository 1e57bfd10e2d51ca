"""Hand out an array at the pace at which it was recorded."""

import asyncio
import math
import time
from collections.abc import AsyncGenerator

from analysis.signals.arrays import Floats
from devices.drivers.base import Block
from devices.protocol import FRAME_S


async def play(samples: Floats, rate_hz: float) -> AsyncGenerator[Block, None]:
    rows = math.ceil(FRAME_S * rate_hz)
    began_s = time.monotonic()
    for first in range(0, len(samples), rows):
        # Each deadline counts from the start, so that late wake-ups do not add up.
        await asyncio.sleep(began_s + (first + rows) / rate_hz - time.monotonic())
        yield Block(samples[first : first + rows])
