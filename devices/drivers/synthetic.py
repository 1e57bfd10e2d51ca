"""The synthetic model of a healthy lead I, in real time."""

import asyncio
from collections.abc import AsyncGenerator

import numpy as np

from analysis.signals.arrays import Floats
from analysis.simulator.model import Interference, Model, simulate
from devices.drivers.base import Block, DeviceError, Driver
from devices.drivers.playback import play
from devices.protocol import Signal

# A little over the longest recording that a page offers.
DURATION_S = 310.0
NOISE = Interference(white_mv=0.008, hum_mv=0.01, drift_mv=0.05)


class Synthetic(Driver):
    name = "synthetic"
    device = "Simulated recorder"
    channels = (Signal("I", "mV"),)
    exact_rate = True

    def __init__(self, rate: float = 500.0, seed: int = 0) -> None:
        self.rate_hz = rate
        self._seed = abs(seed)
        self._model = Model(duration_s=DURATION_S, rate_hz=rate, interference=NOISE)

    async def blocks(self) -> AsyncGenerator[Block, None]:
        samples = await asyncio.to_thread(self._generate)
        async for block in play(samples, self.rate_hz):
            yield block
        raise DeviceError(f"The simulated recorder runs for {DURATION_S:g} s at most.")

    def _generate(self) -> Floats:
        (channel,) = simulate(self._model, self._seed).recording.channels
        # Each recording differs from the last, as real ones do.
        self._seed += 1
        return channel.samples.astype(np.float32)[:, None]
