"""When the atria and the ventricles beat, in each rhythm."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import Literal, NamedTuple

import numpy as np

from analysis.simulator.parameters import Model, Rhythm, Stretch

# "conducted" comes down from fibrillating or fluttering atria.
BeatKind = Literal[
    "sinus",
    "ventricular",
    "atrial",
    "conducted",
    "paced",
    "junctional_escape",
    "ventricular_escape",
]

# An extrasystole comes after this share of the sinus interval.
COUPLING = {"sinus": 1.0, "ventricular": 0.62, "atrial": 0.68}
# No beat lies nearer to the end, which would cut its QRS complex.
END_MARGIN_S = 0.1
BREATHING_HZ = 0.25
# Each beat, and the sinus intervals until the next. The sinus node runs on, so they sum to a whole.
Pattern = tuple[tuple[BeatKind, float], ...]
BIGEMINY: Pattern = (("sinus", 0.62), ("ventricular", 1.38))
TRIGEMINY: Pattern = (("sinus", 1), *BIGEMINY)
COUPLETS: Pattern = (
    *(("sinus", 1),) * 4,
    *(("sinus", 0.62), ("ventricular", 0.5), ("ventricular", 1.88)),
)
# What each P wave adds to the PR interval; None is blocked. Wenckebach's steps grow smaller.
WENCKEBACH_S, TWO_TO_ONE_S = (0.02, 0.11, 0.15, None), (0.02, None)
# In fibrillation the AV node rests for this share of the mean interval, and then waits for a
# gamma-distributed time of this shape. Intervals then vary by 22 %, each regardless of the last.
REFRACTORY_SHARE, WAIT_SHAPE = 0.55, 4
FLUTTER_BPM = 300
# A re-entry circuit or an escape focus keeps time to within this share.
STEADY = 0.01
# A slower escape comes from the ventricles, and is wide.
SLOWEST_JUNCTIONAL_BPM = 40
# No new rhythm starts before the last beat's T wave has peaked.
SHORTEST_COUPLING_S = 0.4


class Event(NamedTuple):
    """A beat at its R peak, or with no kind a P wave alone, timed as if its beat followed."""

    time_s: float
    kind: BeatKind | None
    # The interval that its waves have adapted to.
    cycle_s: float
    has_p: bool = True


@dataclass(frozen=True)
class Start:
    """What a rhythm begins with. It then runs without end."""

    model: Model
    time_s: float
    rate_bpm: float
    random: np.random.Generator

    @property
    def cycle_s(self) -> float:
        return 60 / self.rate_bpm

    def wobble(self, now_s: float) -> float:
        """Return what the next sinus interval is multiplied by."""
        bounds = self.model.variation
        breath = 1 + bounds.breathing * math.sin(2 * math.pi * BREATHING_HZ * now_s)
        return (1 + bounds.interval * (2 * self.random.random() - 1)) * breath


def events_of(
    model: Model, stretches: Sequence[Stretch], random: np.random.Generator
) -> list[Event]:
    events: list[Event] = []
    last_s = None
    for stretch in stretches:
        if stretch.rhythm not in GENERATORS:
            # A pause ends with a beat; after an oscillation the heart needs a moment.
            last_s = -math.inf if stretch.rhythm == "pause" else stretch.end_s
            continue
        rate_bpm = model.rate_bpm_of(stretch)
        first_s = 0.5 * (60 / rate_bpm)
        if last_s is not None:
            first_s = max(stretch.start_s, last_s + max(60 / rate_bpm, SHORTEST_COUPLING_S))
        end_s = min(stretch.end_s, model.duration_s - END_MARGIN_S)
        last_s = -math.inf if last_s is None else last_s
        for event in GENERATORS[stretch.rhythm](Start(model, first_s, rate_bpm, random)):
            if event.time_s >= end_s:
                break
            events.append(event)
            last_s = event.time_s
    return events


def flutter_cycle_s(rhythm: Rhythm, rate_bpm: float) -> float:
    """Under fixed conduction it is the whole share of a beat that is nearest to 300 a minute."""
    if rhythm == "varying_atrial_flutter":
        return 60 / FLUTTER_BPM
    return 60 / rate_bpm / max(round(FLUTTER_BPM / rate_bpm), 1)


def _sinus(start: Start) -> Iterator[Event]:
    model, now_s, cycle_s = start.model, start.time_s, start.cycle_s
    kind: BeatKind = "sinus"
    while True:
        yield Event(now_s, kind, cycle_s)
        draw = start.random.random() if kind == "sinus" else math.inf
        # A ventricular beat leaves the sinus node running, hence its compensatory pause.
        pause = 1 - COUPLING["ventricular"] if kind == "ventricular" else 0
        if draw < model.ventricular_chance:
            kind = "ventricular"
        elif draw < model.ventricular_chance + model.atrial_chance:
            kind = "atrial"
        else:
            kind = "sinus"
        now_s += cycle_s * (COUPLING[kind] + pause) * start.wobble(now_s)


def _repeating(pattern: Pattern, start: Start) -> Iterator[Event]:
    now_s = start.time_s
    for kind, intervals in cycle(pattern):
        yield Event(now_s, kind, start.cycle_s)
        now_s += start.cycle_s * intervals * start.wobble(now_s)


def _steady(kind: BeatKind, jitter: float, start: Start) -> Iterator[Event]:
    now_s = start.time_s
    while True:
        yield Event(now_s, kind, start.cycle_s, has_p=False)
        now_s += start.cycle_s * (1 + jitter * start.random.uniform(-1, 1))


def _fibrillation(start: Start) -> Iterator[Event]:
    now_s = start.time_s
    while True:
        yield Event(now_s, "conducted", start.cycle_s, has_p=False)
        wait = start.random.gamma(WAIT_SHAPE, (1 - REFRACTORY_SHARE) / WAIT_SHAPE)
        now_s += start.cycle_s * (REFRACTORY_SHARE + wait)


def _varying_flutter(start: Start) -> Iterator[Event]:
    now_s, mean_waves = start.time_s, FLUTTER_BPM / start.rate_bpm
    while True:
        yield Event(now_s, "conducted", start.cycle_s, has_p=False)
        waves = max(round(mean_waves + start.random.uniform(-1.5, 1.5)), 2)
        now_s += waves * 60 / FLUTTER_BPM


def _p_waves(start: Start) -> Iterator[Event]:
    now_s = start.time_s
    while True:
        yield Event(now_s, None, start.cycle_s)
        now_s += start.cycle_s * start.wobble(now_s)


def _second_degree(delays_s: Sequence[float | None], start: Start) -> Iterator[Event]:
    for p_wave, delay_s in zip(_p_waves(start), cycle(delays_s)):
        yield p_wave
        if delay_s is not None:
            yield Event(p_wave.time_s + delay_s, "sinus", start.cycle_s, has_p=False)


def _complete_block(start: Start) -> Iterator[Event]:
    model, random = start.model, start.random
    first_s = start.time_s - random.uniform(0, 60 / model.heart_rate_bpm)
    atria = _p_waves(Start(model, first_s, model.heart_rate_bpm, random))
    is_narrow = start.rate_bpm >= SLOWEST_JUNCTIONAL_BPM
    escape = _steady("junctional_escape" if is_narrow else "ventricular_escape", STEADY, start)
    yield from heapq.merge(atria, escape, key=lambda event: event.time_s)


# The other rhythms have no beats.
GENERATORS: dict[Rhythm, Callable[[Start], Iterator[Event]]] = {
    "sinus": _sinus,
    "atrial_fibrillation": _fibrillation,
    "atrial_flutter": partial(_steady, "conducted", 0),
    "varying_atrial_flutter": _varying_flutter,
    "supraventricular_tachycardia": partial(_steady, "atrial", STEADY),
    "paced": partial(_steady, "paced", 0),
    "ventricular_tachycardia": partial(_steady, "ventricular", STEADY),
    "bigeminy": partial(_repeating, BIGEMINY),
    "trigeminy": partial(_repeating, TRIGEMINY),
    "couplets": partial(_repeating, COUPLETS),
    "wenckebach": partial(_second_degree, WENCKEBACH_S),
    "two_to_one_block": partial(_second_degree, TWO_TO_ONE_S),
    "complete_block": _complete_block,
}
