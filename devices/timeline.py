"""Give each block its place in time, so that lost samples leave a gap."""

from collections import deque
from dataclasses import dataclass
from itertools import pairwise

from analysis.signals.arrays import Floats
from devices.drivers import Block, Driver
from devices.rate_meter import RateMeter

# A silence longer than this may hide a loss that a short counter, or none, cannot show.
STALL_S = 0.25
# A delay below this is the link's jitter.
JITTER_S = 0.1
# A backlog that has not shrunk by PROGRESS_S for this long is never going to arrive.
SETTLE_S = 1.0
PROGRESS_S = 0.02
RECENT_BLOCKS = 50


@dataclass(eq=False)
class PlacedBlock:
    first: int
    samples: Floats
    time_s: float

    @property
    def next(self) -> int:
        return self.first + len(self.samples)


class Timeline:
    """After a stall, blocks are held until it is clear whether they were delayed or some lost."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._meter = RateMeter()
        self._next = 0
        self._recent: deque[PlacedBlock] = deque(maxlen=RECENT_BLOCKS)
        self._held: list[PlacedBlock] = []
        self._least_delay_s = self._progress_at_s = 0.0

    @property
    def measured_hz(self) -> float | None:
        return self._meter.rate_hz

    @property
    def rate_hz(self) -> float:
        return self.measured_hz or self._driver.rate_hz

    def place(self, block: Block, arrived_s: float) -> list[PlacedBlock]:
        """Return the blocks whose place is now known."""
        time_s = arrived_s if block.clock_s is None else block.clock_s
        placed = PlacedBlock(self._next + block.lost, block.samples, time_s)
        self._next = placed.next
        if self._driver.exact_rate:
            return [placed]
        if not self._held:
            if not self._recent or time_s - self._recent[-1].time_s < STALL_S:
                return self._accept([placed])
            self._least_delay_s = float("inf")
        self._held.append(placed)
        delay_s = self._lag_s(placed) - min(map(self._lag_s, self._recent))
        if delay_s < JITTER_S:
            return self._accept(self._held)
        if delay_s < self._least_delay_s - PROGRESS_S:
            self._least_delay_s, self._progress_at_s = delay_s, time_s
        return self.release() if time_s - self._progress_at_s > SETTLE_S else []

    def release(self) -> list[PlacedBlock]:
        """Return what is held, after a gap as long as the delay that it never made up."""
        if not self._held:
            return []
        delay_s = min(map(self._lag_s, self._held)) - min(map(self._lag_s, self._recent))
        missing = round(delay_s * self.rate_hz)
        for placed in self._held[self._gap_index() :]:
            placed.first += missing
        self._next += missing
        return self._accept(self._held)

    def _gap_index(self) -> int:
        """Find the gap by the counter, since a driver may hold a packet until the next comes."""
        for n, (before, placed) in enumerate(pairwise([self._recent[-1], *self._held])):
            if placed.first != before.next and placed.time_s - self._held[0].time_s < JITTER_S:
                return n
        return 0

    def _lag_s(self, placed: PlacedBlock) -> float:
        return placed.time_s - placed.next / self.rate_hz

    def _accept(self, blocks: list[PlacedBlock]) -> list[PlacedBlock]:
        for placed in blocks:
            self._meter.add(placed.next, placed.time_s)
        self._recent.extend(blocks)
        self._held = []
        return blocks
