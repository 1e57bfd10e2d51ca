"""Count lost packets from a counter that wraps."""

from collections.abc import Sequence

import numpy as np

from devices.drivers.base import Block

Row = Sequence[float]


class Sequencer:
    """A jump is accepted only when the next packet continues from it.

    So a damaged counter costs its own sample, and does not stretch time by a whole turn.
    """

    def __init__(self, modulus: int) -> None:
        self._modulus = modulus
        self._last: int | None = None
        self._unconfirmed: tuple[int, Row] | None = None
        self._runs: list[tuple[int, list[Row]]] = []

    def add(self, counter: int, row: Row) -> None:
        unconfirmed, self._unconfirmed = self._unconfirmed, None
        if self._last is not None and self._skipped(self._last, counter) == 0:
            self._keep(counter, row)
        elif unconfirmed and self._skipped(unconfirmed[0], counter) == 0:
            self._keep(*unconfirmed)
            self._keep(counter, row)
        else:
            self._unconfirmed = counter, row

    def take(self) -> list[Block]:
        runs, self._runs = self._runs, []
        return [Block(np.array(rows, dtype=float), lost) for lost, rows in runs]

    def _skipped(self, before: int, after: int) -> int:
        return (after - before - 1) % self._modulus

    def _keep(self, counter: int, row: Row) -> None:
        lost = 0 if self._last is None else self._skipped(self._last, counter)
        if lost or not self._runs:
            self._runs.append((lost, []))
        self._runs[-1][1].append(row)
        self._last = counter
