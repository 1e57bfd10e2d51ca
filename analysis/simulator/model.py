"""A synthetic ECG that comes with its own truth.

Gritsenko and Fainzilberg (2013), formulas 3 to 7: a cycle is a sum of six asymmetric Gaussians
whose parameters vary from cycle to cycle. Departures: centres count from the R peak, the T wave
follows the heart rate, and a wave may have a profile other than the Gaussian.
"""

from dataclasses import dataclass

import numpy as np

from analysis import result
from analysis.recording import Channel, Recording
from analysis.signals.arrays import Floats
from analysis.simulator.cycles import draw_cycles
from analysis.simulator.interference import Interference, noise_mv
from analysis.simulator.oscillations import add_oscillation
from analysis.simulator.parameters import Model, Rhythm, Stretch, Variation
from analysis.simulator.rhythms import BeatKind, events_of
from analysis.simulator.shapes import VENTRICULAR, Profile, Shape, Wave

__all__ = [
    "VENTRICULAR",
    "BeatKind",
    "Interference",
    "Model",
    "Profile",
    "Rhythm",
    "Shape",
    "Simulation",
    "Stretch",
    "Variation",
    "Wave",
    "simulate",
]

# As ANSI/AAMI EC57 groups beats.
CLASSES: dict[BeatKind, result.BeatKind] = {
    "sinus": "normal",
    "conducted": "normal",
    "junctional_escape": "normal",
    "atrial": "supraventricular",
    "ventricular": "ventricular",
    "ventricular_escape": "ventricular",
    "paced": "paced",
}


@dataclass(frozen=True, eq=False)
class Simulation:
    recording: Recording
    # The signal before interference.
    clean_mv: Floats
    beat_times_s: Floats
    beat_kinds: tuple[BeatKind, ...]
    beta_t: float
    # From start to end, the main rhythm included, each with its rate.
    stretches: tuple[Stretch, ...] = ()

    @property
    def beat_classes(self) -> tuple[result.BeatKind, ...]:
        """What an analysis should give as each cycle's `kind`."""
        return tuple(CLASSES[kind] for kind in self.beat_kinds)

    @property
    def ectopic_beats(self) -> int:
        return sum(kind in ("atrial", "ventricular") for kind in self.beat_kinds)


def simulate(model: Model | None = None, seed: int = 0) -> Simulation:
    """Return a recording drawn from the model, with the truth about it.

    The beats and their times depend on the seed and the rhythms, and never on a shape or a gain.
    """
    model = model or Model()
    random = np.random.default_rng(seed)
    time_s = np.arange(round(model.duration_s * model.rate_hz)) / model.rate_hz
    stretches = model.timeline()
    events = events_of(model, stretches, random)
    clean = draw_cycles(model, events, time_s, random)
    beats = [(event.time_s, event.kind) for event in events if event.kind]
    beat_times_s = np.array([beat_s for beat_s, _ in beats])
    for stretch in stretches:
        add_oscillation(clean, time_s, model, stretch, beat_times_s, random)
    samples = clean + noise_mv(model.interference, time_s, model.rate_hz, random)
    recording = Recording((Channel(model.lead, samples, model.rate_hz),), format="synthetic")
    kinds = tuple(kind for _, kind in beats)
    return Simulation(recording, clean, beat_times_s, kinds, model.shape.beta_t, stretches)
