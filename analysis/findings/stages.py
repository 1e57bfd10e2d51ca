"""What the stages found in a lead that holds a heartbeat."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.cleaning.hum import Hum
from analysis.cleaning.lead_set import LeadSet
from analysis.cleaning.noise import NoiseEstimate
from analysis.cycles.atypical import Labels
from analysis.cycles.reference import Comparison
from analysis.cycles.timing import CONSISTENT_P
from analysis.findings.unreadable import FEWEST_INTERVALS
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.score import Score
from analysis.result import Episode, MainRhythm, Stretch, Window
from analysis.rhythm.account import Rhythm
from analysis.rhythm.main_rhythm import main_rhythm
from analysis.signals.arrays import Floats, Indices
from analysis.signals.beat_series import Beats
from analysis.signals.windows import members_by_window


@dataclass(frozen=True, eq=False)
class Stages:
    """The two dictionaries are keyed by the window's number."""

    samples: Floats
    recorded: Floats
    hum: Hum | None
    noise: NoiseEstimate
    # All of them, cleaned, if there are several.
    leads: LeadSet | None
    beats: Beats
    rhythm: Rhythm
    episodes: tuple[Episode, ...]
    rejected: tuple[Stretch, ...]
    bounds: Indices
    edges_s: Floats
    labels: Labels
    shape_groups: Indices
    families: Indices
    comparisons: dict[int, Comparison]
    measurements: dict[int, Measurement]
    # The window whose measurement is reported.
    chosen: int | None
    score: Score | None

    @property
    def measurement(self) -> Measurement | None:
        return None if self.chosen is None else self.measurements[self.chosen]

    @property
    def heart_rate_bpm(self) -> float | None:
        return _heart_rate_bpm(self.beats.interval_s)

    @property
    def main_rhythm(self) -> MainRhythm | None:
        has_p = any(each.pr_ms for each in self.measurements.values()) or any(
            each.p_consistency > CONSISTENT_P for each in self.comparisons.values()
        )
        return main_rhythm(self.beats, self.rhythm, self.episodes, self.edges_s[-1], has_p=has_p)

    def with_flat_t_below(self, height_mv: float) -> "Stages":
        measurements = {n: m.with_flat_t_below(height_mv) for n, m in self.measurements.items()}
        return replace(self, measurements=measurements)

    @cached_property
    def windows(self) -> tuple[Window, ...]:
        windows = []
        edges_s = self.edges_s.round(3).tolist()
        for number, members in enumerate(members_by_window(self.beats.time_s, self.edges_s)):
            comparison = self.comparisons.get(number)
            symmetry = self.measurements[number].symmetry if number in self.measurements else None
            windows.append(
                Window(
                    start_s=edges_s[number],
                    end_s=edges_s[number + 1],
                    reference_cycle=comparison.reference if comparison else None,
                    cut=round(comparison.cut, 4) if comparison else None,
                    heart_rate_bpm=_heart_rate_bpm(self.beats.interval_s[members]),
                    beta_t=symmetry.beta_t if symmetry else None,
                    beta_t_interval=symmetry.interval if symmetry else None,
                )
            )
        return tuple(windows)


def _heart_rate_bpm(interval_s: Floats) -> float | None:
    known_s = interval_s[np.isfinite(interval_s)]
    return round(60 / float(known_s.mean()), 1) if len(known_s) >= FEWEST_INTERVALS else None
