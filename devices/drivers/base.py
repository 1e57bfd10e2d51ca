"""The one interface behind which every recorder sits."""

from abc import ABC, abstractmethod
from collections.abc import AsyncGenerator
from dataclasses import dataclass

from analysis.signals.arrays import Floats
from devices.protocol import Signal


class DeviceError(Exception):
    """The device cannot be used. The message names the cause and says what to do next."""


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples: one row an instant, one column a channel, NaN for no reading."""

    samples: Floats
    # How many samples the device lost just before these.
    lost: int = 0
    # When the last row was taken, if the device has a clock. Any origin will do.
    clock_s: float | None = None


class Driver(ABC):
    """Making a driver checks its options and touches no hardware."""

    name: str
    device: str
    # The ECG comes first.
    channels: tuple[Signal, ...]
    rate_hz: float
    # True where no oscillator is involved, so that there is no rate to measure.
    exact_rate = False

    @abstractmethod
    def blocks(self) -> AsyncGenerator[Block, None]:
        """Open the device, yield what it records, and release it when closed.

        Each recording calls this anew, so no buffer can carry one person's samples to the next.
        """
