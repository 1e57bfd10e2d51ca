"""What a synthetic ECG is drawn from."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from analysis.recording import InputError
from analysis.simulator.interference import Interference
from analysis.simulator.shapes import Shape

Rhythm = Literal[
    "sinus",
    "atrial_fibrillation",
    "atrial_flutter",
    "varying_atrial_flutter",
    "supraventricular_tachycardia",
    "paced",
    "ventricular_tachycardia",
    "ventricular_flutter",
    "ventricular_fibrillation",
    "bigeminy",
    "trigeminy",
    "couplets",
    "wenckebach",
    "two_to_one_block",
    "complete_block",
    "pause",
]
RHYTHMS: tuple[Rhythm, ...] = get_args(Rhythm)
# The ventricles' rate, unless one is asked for. The sinus node sets the pace of the other rhythms.
USUAL_BPM: dict[Rhythm, float] = {
    "atrial_fibrillation": 100,
    "atrial_flutter": 75,
    "varying_atrial_flutter": 100,
    "supraventricular_tachycardia": 180,
    "paced": 70,
    "ventricular_tachycardia": 170,
    "ventricular_flutter": 260,
    "ventricular_fibrillation": 330,
    "complete_block": 36,
}


class Stretch(NamedTuple):
    """A time of one rhythm. No beat falls in a pause, so the interval across it is longer still."""

    start_s: float
    end_s: float
    rhythm: Rhythm
    # The ventricles' rate for a rhythm in `USUAL_BPM`, and else the sinus node's.
    rate_bpm: float | None = None


@dataclass(frozen=True)
class Variation:
    """Bounds of the zero-mean, uniform relative change of each parameter in each cycle."""

    amplitude: float = 0.03
    centre: float = 0.01
    width: float = 0.02
    t_centre: float = 0.02
    interval: float = 0.03
    # Respiratory arrhythmia: the share by which the sinus interval swings with each breath.
    breathing: float = 0.0


@dataclass(frozen=True)
class Model:
    duration_s: float = 60.0
    rate_hz: float = 500.0
    # The sinus node's rate.
    heart_rate_bpm: float = 66.0
    lead: str = "I"
    shape: Shape = field(default_factory=Shape)
    variation: Variation = field(default_factory=Variation)
    interference: Interference = field(default_factory=Interference)
    # The chance that an extrasystole follows a sinus beat: 1 gives bigeminy.
    ventricular_chance: float = 0.0
    atrial_chance: float = 0.0
    # The main rhythm, and its rate as in a `Stretch`.
    rhythm: Rhythm = "sinus"
    rhythm_bpm: float | None = None
    # Laid over the main rhythm. They may not overlap.
    stretches: tuple[Stretch, ...] = ()
    # How this lead sees the waves of fibrillating or fluttering atria, and all that starts in the
    # ventricles, against lead I.
    atrial_gain: float = 1.0
    ventricular_gain: float = 1.0

    def timeline(self) -> tuple[Stretch, ...]:
        """Return the stretches from start to end, with the main rhythm between them."""
        laid = sorted((Stretch(*each) for each in self.stretches), key=lambda each: each.start_s)
        parts, now_s = [], 0.0
        for stretch in laid:
            if not now_s <= stretch.start_s < stretch.end_s <= self.duration_s:
                raise InputError("Stretches must lie within the recording, and not overlap.")
            parts += [Stretch(now_s, stretch.start_s, self.rhythm, self.rhythm_bpm), stretch]
            now_s = stretch.end_s
        parts.append(Stretch(now_s, self.duration_s, self.rhythm, self.rhythm_bpm))
        return tuple(self._with_rate(each) for each in parts if each.end_s > each.start_s)

    def _with_rate(self, stretch: Stretch) -> Stretch:
        if stretch.rhythm not in RHYTHMS:
            raise InputError(f"The rhythm must be one of {', '.join(RHYTHMS)}.")
        if not self.rate_bpm_of(stretch) > 0:
            raise InputError("A rhythm's rate must be above zero.")
        return stretch._replace(rate_bpm=self.rate_bpm_of(stretch))

    def rate_bpm_of(self, stretch: Stretch) -> float:
        if stretch.rate_bpm is None:
            return USUAL_BPM.get(stretch.rhythm, self.heart_rate_bpm)
        return stretch.rate_bpm
