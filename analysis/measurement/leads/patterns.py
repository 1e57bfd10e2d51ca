"""How much twelve leads resemble each pattern that cardiologists labelled in PTB-XL.

Each pattern has a forest of randomised trees, which reads only the leads and waves that the
pattern can show in: with a thousand records, that is worth more than one large model. A class's
score is the chance that any of its patterns is there. They are resemblances in a hospital's
population, and no probabilities of disease. `python -m benchmarks.fit_patterns` writes the forests.
"""

from dataclasses import dataclass
from functools import cache
from math import prod
from pathlib import Path

from analysis.measurement.forest import Forest, load_forests
from analysis.measurement.leads.pattern_inputs import Inputs
from analysis.result import ClassScores

MODEL_PATH = Path(__file__).with_name("patterns.npz")
CLASSES = {
    "infarction": ("inferior_infarction", "anterior_infarction"),
    "st_t": ("st_t_change",),
    "conduction": ("fascicular_block", "right_block", "left_or_other_block", "av_block"),
    "hypertrophy": ("ventricular_hypertrophy", "atrial_enlargement"),
}
# One more forest reads everything, and is asked only whether the record is abnormal.
ANY = "any"


@dataclass(frozen=True)
class Patterns:
    """Each from 0 to 1."""

    shares: dict[str, float]

    def __getitem__(self, pattern: str) -> float:
        return self.shares[pattern]

    @property
    def class_scores(self) -> ClassScores:
        return ClassScores(
            **{name: round(self._any_of(patterns), 3) for name, patterns in CLASSES.items()}
        )

    @property
    def abnormal(self) -> float:
        every = tuple(pattern for patterns in CLASSES.values() for pattern in patterns)
        return round((self._any_of(every) + self[ANY]) / 2, 3)

    def _any_of(self, patterns: tuple[str, ...]) -> float:
        return 1 - prod(1 - self[pattern] for pattern in patterns)


def match_patterns(inputs: Inputs) -> Patterns:
    flat = inputs.flat()
    return Patterns({name: float(forest.shares(flat)[0]) for name, forest in _forests().items()})


@cache
def _forests() -> dict[str, Forest]:
    return load_forests(MODEL_PATH)
