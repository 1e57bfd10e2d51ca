"""Any readable file, in real time, from its first sample for each recording."""

from collections.abc import AsyncGenerator

import numpy as np

import analysis
from analysis.signals.leads import candidate_leads
from devices.drivers.base import Block, DeviceError, Driver
from devices.drivers.playback import play
from devices.protocol import Signal


class Replay(Driver):
    name = "replay"
    # Not the file's name, which may be a person's.
    device = "Replay of a file"
    exact_rate = True

    def __init__(
        self, file: str, lead: str | None = None, rate: float | None = None, unit: str | None = None
    ) -> None:
        try:
            recording = analysis.read(file, rate_hz=rate, unit=unit)
            ecg = next(candidate_leads(recording, lead))
        except analysis.InputError as error:
            hint = f" Use --{error.needs}." if error.needs else ""
            raise DeviceError(f"{error}{hint}") from None
        # A frame has one rate, so channels at another are left out.
        others = [
            channel
            for channel in (() if lead else recording.channels)
            if channel is not ecg
            and (channel.rate_hz, len(channel.samples)) == (ecg.rate_hz, len(ecg.samples))
        ]
        chosen = [ecg, *others]
        self.rate_hz = ecg.rate_hz
        self.channels = tuple(
            Signal(each.name, each.unit or "counts", each.high_pass_hz, each.has_unknown_filter)
            for each in chosen
        )
        self._samples = np.stack([each.samples for each in chosen], axis=1, dtype=np.float32)

    async def blocks(self) -> AsyncGenerator[Block, None]:
        async for block in play(self._samples, self.rate_hz):
            yield block
        # Looping would make a false beat where the end meets the start.
        raise DeviceError(f"The file ended after {len(self._samples) / self.rate_hz:.1f} s.")
