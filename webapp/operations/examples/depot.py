"""The example depot: a small roster, and a month of its visits to the station."""

from dataclasses import dataclass, field, replace
from datetime import time
from uuid import UUID, uuid5

from analysis.simulator.model import Model, Shape
from webapp.operations.examples.people import CLINIC_NOISE
from webapp.workplace.screening.suggestion import Vitals

USUAL = Vitals(122, 78, 36.6, "negative")
MORNING, AFTERNOON, NIGHT = time(5, 30), time(13, 35), time(21, 40)
# Short, so that the examples are ready soon.
LENGTH_S = 15


@dataclass(frozen=True)
class Call:
    """One visit. Its decision is whatever the software suggests once the ECG is analysed."""

    days_ago: int
    clock: time
    vitals: Vitals = USUAL
    # What the clinician wrote on clearing a referral; without it a referral stays open.
    outcome: str = ""
    # A check that was mistyped, as its correction gives it.
    corrected: Vitals | None = None
    accepts_norm: bool = False

    def id_for(self, employee_id: UUID) -> UUID:
        """Tell the planned visits from those that a user makes while trying the station."""
        return uuid5(employee_id, f"{self.days_ago} {self.clock}")


@dataclass(frozen=True)
class Worker:
    badge: str
    name: str
    department: str
    job: str
    every_days: int | None
    story: str
    beta_t: float = 0.58
    # Oldest first.
    calls: list[Call] = field(default_factory=list)

    @property
    def model(self) -> Model:
        shape = Shape().with_beta_t(self.beta_t)
        return Model(LENGTH_S, heart_rate_bpm=72, shape=shape, interference=CLINIC_NOISE)


def _on(clock: time, *days_ago: int) -> list[Call]:
    return [Call(days, clock) for days in days_ago]


WORKERS = (
    Worker(
        "EX01",
        "Early turn",
        "Buses",
        "Driver",
        None,
        "Screened before each morning shift. One mistyped temperature is corrected.",
        calls=[
            *_on(MORNING, 29, 28, 22, 21, 15, 14, 8, 7),
            Call(1, MORNING, replace(USUAL, temperature_c=35.6), corrected=USUAL),
        ],
    ),
    Worker(
        "EX02",
        "Nights",
        "Buses",
        "Driver",
        None,
        "Works nights, and once comes to the station after midnight.",
        0.54,
        [*_on(NIGHT, 26, 25, 19, 18, 12), Call(10, time(0, 20)), *_on(NIGHT, 5, 4)],
    ),
    Worker(
        "EX03",
        "Symmetric T",
        "Trams",
        "Driver",
        7,
        "Healthy, with β_T always above 0.72. A clinician has accepted this norm.",
        0.80,
        [*_on(MORNING, 30, 23, 16), Call(9, MORNING, accepts_norm=True), Call(2, MORNING)],
    ),
    Worker(
        "EX04",
        "Rested",
        "Trams",
        "Driver",
        7,
        "Blood pressure is high once, and settles after a rest.",
        calls=[
            *_on(AFTERNOON, 24, 17),
            Call(10, time(13, 15), replace(USUAL, systolic_mmhg=166, diastolic_mmhg=98)),
            *_on(AFTERNOON, 10, 3),
        ],
    ),
    Worker(
        "EX05",
        "Referred",
        "Workshop",
        "Fitter",
        14,
        "Referred twice. The second referral awaits a clinician.",
        calls=[
            Call(29, AFTERNOON),
            Call(15, AFTERNOON, replace(USUAL, complaints="Headache"), "Examined; it has passed."),
            Call(1, AFTERNOON, replace(USUAL, systolic_mmhg=184, diastolic_mmhg=112)),
        ],
    ),
    Worker("EX06", "Newcomer", "Workshop", "Fitter", None, "Not screened yet: try the station."),
)
