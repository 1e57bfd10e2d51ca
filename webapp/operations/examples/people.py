"""The example people: each is a story told by the synthetic model."""

from dataclasses import dataclass, replace

from analysis.many_leads.synthetic import ACUTE_INFERIOR_INFARCTION, Lesion
from analysis.simulator.model import Interference, Model, Shape, Wave
from webapp.ecg.recordings.models import Condition

CLINIC_NOISE = Interference(white_mv=0.008, hum_mv=0.03, drift_mv=0.1)
INVERTED_T = Shape(t=Wave(-0.22, 0.275, 0.050, 0.040))


@dataclass(frozen=True)
class Visit:
    days_ago: int
    model: Model
    condition: str = Condition.REST
    # With this, the recording also has a pulse wave.
    pulse_delay_s: float | None = None
    has_twelve_leads: bool = False
    lesion: Lesion | None = None


@dataclass(frozen=True)
class Person:
    name: str
    story: str
    visits: tuple[Visit, ...]
    # How many days ago, and the text.
    notes: tuple[tuple[int, str], ...] = ()


def _model(beta_t: float, heart_rate_bpm: float = 66) -> Model:
    shape = Shape().with_beta_t(beta_t)
    return Model(40, heart_rate_bpm=heart_rate_bpm, shape=shape, interference=CLINIC_NOISE)


def _monthly(*models: Model) -> tuple[Visit, ...]:
    """Return a visit a month, the last of them yesterday."""
    return tuple(Visit(1 + 30 * months, model) for months, model in enumerate(reversed(models)))


PEOPLE = (
    Person(
        "Steady",
        "A healthy T wave month after month. One recording follows exercise.",
        (
            *_monthly(*(_model(beta_t) for beta_t in (0.60, 0.62, 0.59, 0.61, 0.63, 0.60))),
            Visit(45, _model(0.85, 104), Condition.LOAD),
        ),
    ),
    Person(
        "Rising",
        "The T wave grows more symmetric and crosses the threshold.",
        _monthly(*(_model(beta_t, 72) for beta_t in (0.58, 0.60, 0.63, 0.67, 0.72, 0.80, 0.90))),
    ),
    Person(
        "Borderline",
        "β_T is over the threshold and nothing else is amiss, as in many healthy people.",
        _monthly(_model(0.92)),
    ),
    Person(
        "Departure",
        "The last recording has no findings, yet lies well above this person's own norm.",
        _monthly(*(_model(beta_t) for beta_t in (0.46, 0.44, 0.47, 0.45, 0.46, 0.65))),
        ((15, "Stopped taking a beta blocker."),),
    ),
    Person(
        "Extrasystoles",
        "Ventricular and atrial extrasystoles, kept out of the averaged cycle.",
        _monthly(
            _model(0.63, 74),
            replace(_model(0.65, 74), ventricular_chance=0.05),
            replace(_model(0.62, 74), duration_s=300, atrial_chance=0.02, ventricular_chance=0.04),
            replace(_model(0.64, 74), duration_s=60, atrial_chance=0.03, ventricular_chance=0.1),
        ),
    ),
    Person(
        "Pulse wave",
        "An ECG with a pulse wave. Open the recording, then “ECG and pulse”.",
        (Visit(1, replace(_model(0.62, 70), duration_s=30), pulse_delay_s=0.22),),
    ),
    Person(
        "Twelve leads",
        "A 12-lead ECG with extrasystoles.",
        (
            Visit(
                1,
                replace(_model(0.62), duration_s=20, ventricular_chance=0.15),
                has_twelve_leads=True,
            ),
        ),
    ),
    Person(
        "Infarction",
        "An acute inferior infarction in twelve leads, a year after an ECG with no findings.",
        (
            Visit(365, replace(_model(0.62), duration_s=10), has_twelve_leads=True),
            Visit(
                1,
                replace(_model(0.62, 78), duration_s=10),
                has_twelve_leads=True,
                lesion=ACUTE_INFERIOR_INFARCTION,
            ),
        ),
    ),
    Person(
        "Inverted T",
        "The T wave inverts. One recording is too noisy to read.",
        _monthly(
            _model(0.66, 60),
            replace(_model(0.68, 60), interference=Interference(white_mv=1.0, tremor_mv=1.5)),
            _model(0.69, 60),
            replace(_model(0.8, 60), shape=INVERTED_T),
        ),
    ),
    Person(
        "Slowing",
        "The resting pulse falls month by month, until it is urgent.",
        _monthly(_model(0.6, 48), _model(0.6, 43), _model(0.6, 34)),
    ),
)
