"""A trained network as plain arrays, and its classification mode."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from analysis.signals.arrays import Floats, Points
from analysis.two_signals import magnitudes


def features(outlines: Sequence[Points], k_max: int, m: int) -> Floats:
    return np.array([magnitudes(outline, k_max, m) for outline in outlines])


@dataclass(frozen=True, eq=False)
class Network:
    """Standardised magnitudes of M descriptors, one tanh layer, and one output a class."""

    k_max: int
    m: int
    mean: Floats
    scale: Floats
    hidden_weights: Floats
    hidden_bias: Floats
    output_weights: Floats
    output_bias: Floats

    def scores(self, outlines: Sequence[Points]) -> Floats:
        """Return a row for each outline and a column for each class. A row adds up to 1."""
        inputs = (features(outlines, self.k_max, self.m) - self.mean) / self.scale
        hidden = np.tanh(inputs @ self.hidden_weights + self.hidden_bias)
        outputs = hidden @ self.output_weights + self.output_bias
        if outputs.shape[1] == 1:
            # Two classes share one output: the log odds of the second.
            outputs = np.column_stack([np.zeros(len(outputs)), outputs])
        return softmax(outputs, axis=1)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {field.name: np.asarray(getattr(self, field.name)) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        k_max, m, *layers = (arrays[field.name] for field in fields(cls))
        return cls(int(k_max), int(m), *layers)
