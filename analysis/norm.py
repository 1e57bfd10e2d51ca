"""The personal norm of β_T.

Fainzilberg (2018) has every test refine the person's own norm, and gives no formula. This one is
the median of the earlier recordings, with a band from their spread. A recording is judged before
it joins, and one that departs does not join.
"""

from bisect import bisect_left, insort
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from math import hypot, sqrt
from statistics import median
from typing import Literal

from analysis.measurement.repeat_error import without_repeat_error

Status = Literal["learning", "within", "above", "below", "drifting"]

LEAST_RECORDINGS = 4
# A few recordings say little about a person's spread, so it starts from a usual one, which
# weighs as much as this many days of their own.
USUAL_SPREAD = 0.055
USUAL_SPREAD_WEIGHT = 6
# The half-width of the band, in standard deviations of a new recording.
BAND = 2.3
# A drift is the median of the latest recordings against that of the first ones.
LATEST, FIRST = 5, 8
DRIFT_IN_ERRORS = 2.8
# The variance of a median of normal values, over that of their mean.
MEDIAN_VARIANCE = 1.57
# The standard deviation of normal values, over their median absolute deviation.
SD_PER_MAD = 1.4826


@dataclass(frozen=True)
class Observation:
    """One readable recording at rest. A history holds one person, lead and device model."""

    # Any name that is unique in the history; it orders recordings of the same moment.
    key: str
    recorded_at: datetime
    beta_t: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Norm:
    centre: float
    low: float
    high: float
    spread: float
    count: int


@dataclass(frozen=True)
class Assessment:
    status: Status
    # From the earlier recordings alone; None while learning.
    norm: Norm | None
    # β_T less the norm's centre.
    change: float | None
    # The latest recordings less the first ones, when that is more than chance.
    drift: float | None
    # How many more recordings the norm needs after this one.
    needed: int

    @property
    def departs(self) -> bool:
        return self.status in ("above", "below", "drifting")


@dataclass(frozen=True)
class History:
    # By the observations' keys, oldest first.
    assessments: dict[str, Assessment]
    # What the next recording will be judged against.
    norm: Norm | None
    needed: int


def personal_norm(observations: Iterable[Observation]) -> History:
    """Judge each recording against those recorded before it, in whatever order they are given."""
    seen: list[float] = []
    # Kept sorted, so that no step has to read the whole history again.
    members: list[float] = []
    days: set[date] = set()
    norm = None
    assessments = {}
    for observation in sorted(observations, key=lambda o: (o.recorded_at.timestamp(), o.key)):
        seen.append(observation.beta_t)
        if norm is None:
            assessment = Assessment("learning", None, None, None, LEAST_RECORDINGS - len(seen))
        else:
            assessment = _judge(observation, norm, _drift(seen, norm))
        assessments[observation.key] = assessment
        if not assessment.departs:
            insort(members, observation.beta_t)
            days.add(observation.recorded_at.date())
            norm = _norm(members, len(days))
    return History(assessments, norm, max(LEAST_RECORDINGS - len(members), 0))


def _judge(observation: Observation, norm: Norm, drift: float | None) -> Assessment:
    change = observation.beta_t - norm.centre
    # A noisy recording must depart by more than its own noise too. What lies between recordings
    # is in the person's spread already, and must not count twice.
    low, high = without_repeat_error(observation.beta_t, observation.interval)
    error = (high - low) / 2
    status: Status = "within" if drift is None else "drifting"
    if abs(change) > max(norm.high - norm.centre, hypot(error, norm.spread)):
        status = "above" if change > 0 else "below"
    return Assessment(status, norm, round(change, 3), drift, 0)


def _norm(values: Sequence[float], days: int) -> Norm | None:
    """The values are sorted."""
    if len(values) < LEAST_RECORDINGS:
        return None
    middle = (len(values) - 1) // 2, len(values) // 2
    centre = sum(values[rank] for rank in middle) / 2
    own = SD_PER_MAD * sum(_deviation(values, centre, rank) for rank in middle) / 2
    # Recordings of one day are too alike to count as several for the spread between days.
    freedom = days - 1
    spread = sqrt(
        (USUAL_SPREAD_WEIGHT * USUAL_SPREAD**2 + freedom * own**2) / (USUAL_SPREAD_WEIGHT + freedom)
    )
    reach = BAND * spread * sqrt(1 + MEDIAN_VARIANCE / len(values))
    low, high = round(centre - reach, 3), round(centre + reach, 3)
    return Norm(round(centre, 3), low, high, round(spread, 3), len(values))


def _deviation(values: Sequence[float], centre: float, rank: int) -> float:
    """Return the distance from the centre that has this rank, from 0, among the sorted values.

    The nearest values lie side by side, so a bisection finds where their run starts.
    """
    starts = range(len(values) - rank - 1)
    start = bisect_left(starts, 2 * centre, key=lambda i: values[i] + values[i + rank + 1])
    return max(centre - values[start], values[start + rank] - centre)


def _drift(seen: Sequence[float], norm: Norm) -> float | None:
    """The norm follows a slow drift, so the drift is measured from the first recordings."""
    first, latest = seen[: min(len(seen) - LATEST, FIRST)], seen[-LATEST:]
    if len(first) < LEAST_RECORDINGS:
        return None
    drift = median(latest) - median(first)
    error = norm.spread * sqrt(MEDIAN_VARIANCE * (1 / len(first) + 1 / LATEST))
    return round(drift, 3) if abs(drift) > DRIFT_IN_ERRORS * error else None
