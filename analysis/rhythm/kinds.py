"""Where each beat started, as forests vote on its shape and timing in up to three leads.

`benchmarks/fit_kinds.py` fits them.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from analysis.beats.quality import within
from analysis.cleaning.lead_set import LeadSet
from analysis.cycles.atypical import Labels, label_cycles
from analysis.cycles.reference import Comparison, compare_cycles
from analysis.measurement.forest import Forest, load_forests
from analysis.rhythm.kind_inputs import kind_inputs
from analysis.signals.arrays import Floats, Indices, Mask
from analysis.signals.beat_series import Beats

MODEL_PATH = Path(__file__).with_name("kinds.npz")
QUESTIONS = ("ventricular", "supraventricular", "false_beat")
# A ventricular beat may look ordinary from one side, so leads that face other ways are asked first.
WITNESS_LEADS = ("II", "V1", "V5")
MOST_WITNESSES = 2
# A lead's say falls with the square of its cycles' scatter, down to this distance.
LEAST_SCATTER = 0.1
# What is left of it at a cycle that is disturbed there.
DISTURBED_SAY = 0.2


@dataclass(frozen=True, eq=False)
class Votes:
    """From 0 to 1 for each beat."""

    ventricular: Floats
    supraventricular: Floats
    # That it is a peak of noise.
    false_beat: Floats
    # Whether any lead shows the beat.
    is_judged: Mask


def vote_on_beats(
    leads: LeadSet,
    samples: Floats,
    beats: Beats,
    bounds: Indices,
    windows: list[Indices],
    labels: Labels,
    comparisons: list[Comparison],
) -> Votes:
    """`samples`, `labels` and `comparisons` are the first lead's."""
    votes, say = _of_lead(samples, beats, labels, comparisons)
    say *= np.isfinite(labels.distance) & ~within(beats.time_s, leads.missing[0])
    total = votes * say
    # A beat that is typical in one lead and on time is so in all.
    is_plain = labels.typical[beats.usable].all() and (votes[:2, beats.usable] < 0.2).all()
    for row in [] if is_plain else _witnesses(leads):
        trace = leads.samples[row]
        theirs = [compare_cycles(trace, beats, bounds, w) for w in windows if beats.usable[w].any()]
        votes, own = _of_lead(trace, beats, label_cycles(beats, theirs), theirs)
        own *= ~within(beats.time_s, leads.missing[row])
        total, say = total + votes * own, say + own
    ventricular, supraventricular, false_beat = total / (say + 1e-30)
    return Votes(ventricular, supraventricular, false_beat, beats.usable & (say > 0))


def _witnesses(leads: LeadSet) -> list[int]:
    standard = leads.standard[: leads.recorded_count]
    best = [standard.index(name) for name in WITNESS_LEADS if name in standard]
    rows = dict.fromkeys([*best, *range(len(standard))])
    return [row for row in rows if row and np.ptp(leads.samples[row])][:MOST_WITNESSES]


def _of_lead(
    samples: Floats, beats: Beats, labels: Labels, comparisons: list[Comparison]
) -> tuple[Floats, Floats]:
    """Return a row of votes for each question, and how much say the lead has in each beat."""
    say = np.zeros(len(beats.position))
    if not comparisons:
        return np.zeros((len(QUESTIONS), len(say))), say
    for window in comparisons:
        scatter = np.sort(window.distance)[len(window.distance) // 3]
        say[window.members] = max(scatter, LEAST_SCATTER) ** -2
    inputs = kind_inputs(samples, beats, labels, comparisons)
    votes = np.array([forests()[name].shares(inputs) for name in QUESTIONS])
    return votes, say * np.where(labels.artefact, DISTURBED_SAY, 1)


@cache
def forests() -> dict[str, Forest]:
    return load_forests(MODEL_PATH)
