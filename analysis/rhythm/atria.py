"""What the atria do: fibrillate, flutter, or keep order."""

from dataclasses import dataclass

import numpy as np

from analysis.cleaning.lead_set import LeadSet
from analysis.cycles.atypical import Labels
from analysis.cycles.reference import Comparison
from analysis.result import Stretch
from analysis.signals.arrays import Mask
from analysis.signals.beat_series import Beats


@dataclass(frozen=True, eq=False)
class Atria:
    """One value for each beat. At most one of the first three holds."""

    fibrillation: Mask
    flutter: Mask
    # It may be either, or neither.
    doubtful: Mask
    # A short recording whose peaks are too likely to be noise for any rhythm to be named.
    is_illegible: bool = False

    @property
    def without_p(self) -> Mask:
        return self.fibrillation | self.flutter


def read_atria(
    leads: LeadSet,
    beats: Beats,
    rejected: tuple[Stretch, ...],
    labels: Labels,
    comparisons: list[Comparison],
    not_conducted: Mask,
) -> Atria:
    """`leads` are levelled, the portrait's first. Ventricular and paced beats are not conducted."""
    none = np.zeros(len(beats.position), bool)
    return Atria(none, none, labels.irregular)
