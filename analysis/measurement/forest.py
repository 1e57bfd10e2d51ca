"""A forest of decision trees, kept as plain numbers. `benchmarks/forests.py` writes them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.signals.arrays import Floats, Indices
from analysis.signals.kernels import kernel


@dataclass(frozen=True, eq=False)
class Forest:
    """The nodes of all trees, each tree depth first, so that a node's left child is the next."""

    roots: Indices
    # The input that a node tests, or -1 at a leaf.
    input: NDArray[np.int16]
    # An input above this goes to the right. At a leaf, it is the share of examples with the label.
    value: Floats
    # How many nodes further on the right child stands.
    right: NDArray[np.uint16]

    def shares(self, inputs: Floats) -> Floats:
        """Return the trees' mean vote, from 0 to 1, for each row of inputs."""
        rows = np.ascontiguousarray(np.atleast_2d(inputs), np.float32)
        return _votes(rows, self.roots, self.input, self.value, self.right)


def load_forests(path: Path) -> dict[str, Forest]:
    """Read a file whose arrays are named like "inferior_infarction.roots"."""
    with np.load(path, allow_pickle=False) as arrays:
        names = dict.fromkeys(key.partition(".")[0] for key in arrays)
        return {
            name: Forest(*(arrays[f"{name}.{part}"] for part in Forest.__annotations__))
            for name in names
        }


@kernel
def _votes(
    rows: Floats,
    roots: Indices,
    tested: NDArray[np.int16],
    value: Floats,
    right: NDArray[np.uint16],
) -> Floats:
    total = np.zeros(len(rows))
    for root in roots:
        for row in range(len(rows)):
            node = root
            while tested[node] >= 0:
                node += right[node] if rows[row, tested[node]] > value[node] else 1
            total[row] += value[node]
    return total / len(roots)
