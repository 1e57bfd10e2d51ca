"""The spans of beats over which the atria are judged, and statistics that the kernels share."""

import numpy as np

from analysis.signals.arrays import Floats, Indices
from analysis.signals.kernels import kernel


def spans_of(count: int, length: int, step: int) -> Indices:
    """Return the first and stop of overlapping spans that cover `count` beats, a row a span."""
    last = max(count - length, 0)
    firsts = np.linspace(0, last, -(-last // step) + 1).round().astype(np.int64)
    return np.column_stack([firsts, np.minimum(firsts + length, count)])


@kernel
def quantiles(values: Floats) -> tuple[float, float, float, float, float]:
    """Return the lowest tenth, the three quartiles and the highest tenth; zeros of nothing."""
    # For a few dozen values, insertion is quicker than NumPy's sort, and compiles far sooner.
    ordered = np.zeros(len(values) + 2)
    for i in range(len(values)):
        place = i
        while place > 0 and ordered[place - 1] > values[i]:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place] = values[i]

    def at(share: float) -> float:
        place = share * max(len(values) - 1, 0)
        below = int(place)
        return ordered[below] + (place - below) * (ordered[below + 1] - ordered[below])

    return at(0.1), at(0.25), at(0.5), at(0.75), at(0.9)
