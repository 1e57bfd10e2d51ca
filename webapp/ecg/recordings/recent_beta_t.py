"""β_T over a person's last few recordings, as a small drawing beside the gauge."""

from dataclasses import dataclass
from itertools import pairwise

from webapp.ecg.recordings.models import Recording, Result

MOST_POINTS = 12
# The drawing spans at least this much β_T, so that noise does not look like a change.
LEAST_SPAN = 0.3


@dataclass(frozen=True)
class Point:
    """`x` and `y` are SVG percentages."""

    value: float
    x: str
    y: str


@dataclass(frozen=True)
class Trend:
    points: list[Point]
    threshold_y: str

    @property
    def segments(self) -> list[tuple[Point, Point]]:
        return list(pairwise(self.points))


def up_to(recording: Recording, result: Result) -> Trend | None:
    """End with this result. Only recordings of its lead, condition and device are comparable."""
    if result.beta_t is None:
        return None
    earlier = Recording.objects.in_force().filter(
        patient=recording.patient_id,
        condition=recording.condition,
        device=recording.device,
        recorded_at__lte=recording.recorded_at,
        job__result__lead__iexact=result.lead,
    )
    rows = earlier.values_list(
        "job__result__beta_t", "recorded_at", "arrived_at", "place_in_batch", "id"
    )
    known = [row[0] for row in rows if row[0] is not None and row[1:] < recording.chronology]
    before = known[: MOST_POINTS - 1]
    if not before:
        return None
    values = [*reversed(before), result.beta_t]
    low, high = min(*values, result.beta_t_threshold), max(*values, result.beta_t_threshold)

    def y(value: float) -> str:
        return f"{0.5 - (value - (low + high) / 2) / max(high - low, LEAST_SPAN):.1%}"

    points = [Point(v, f"{n / len(before):.1%}", y(v)) for n, v in enumerate(values)]
    return Trend(points, y(result.beta_t_threshold))
