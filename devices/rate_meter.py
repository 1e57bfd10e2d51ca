"""Measure a device's true sampling rate from the times at which its samples arrive."""

from bisect import bisect

# Over a shorter time the jitter of a USB or Bluetooth link is too large a share.
MIN_SPAN_S = 3.0


class RateMeter:
    """A sample can arrive late but never early, so the clock is the line under all arrivals.

    That line is the edge of their lower convex hull that spans the middle. Unlike a least-squares
    fit, it is not moved by a stall.
    """

    def __init__(self) -> None:
        self._hull: list[tuple[int, float]] = []

    def add(self, index: int, time_s: float) -> None:
        while len(self._hull) > 1:
            (i0, t0), (i1, t1) = self._hull[-2:]
            if (t1 - t0) * (index - i0) < (time_s - t0) * (i1 - i0):
                break
            self._hull.pop()
        self._hull.append((index, time_s))

    @property
    def rate_hz(self) -> float | None:
        if not self._hull or self._hull[-1][1] - self._hull[0][1] < MIN_SPAN_S:
            return None
        middle = (self._hull[0][0] + self._hull[-1][0]) / 2
        after = bisect(self._hull, middle, key=lambda point: point[0])
        (i0, t0), (i1, t1) = self._hull[after - 1 : after + 1]
        return (i1 - i0) / (t1 - t0) if t1 > t0 else None
